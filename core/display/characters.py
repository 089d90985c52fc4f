"""Makes text safe for a terminal and legible in any encoding, using only the standard library."""

from __future__ import annotations

import codecs
import io
import re
import unicodedata

# ASCII spellings. β becomes a single letter, so that the columns under β₀, β₁ and β₂ stay aligned.
_PLAIN = {
    "β": "b",
    "ö": "oe",
    "…": "...",
    "·": "*",
    "×": "x",
    "∘": "o",
    "−": "-",
    "–": "-",
    "—": "-",
    "“": '"',
    "”": '"',
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≅": "~=",
    "±": "+-",
    "→": "->",
    "←": "<-",
    "⟨": "<",
    "⟩": ">",
    "∞": "inf",
    "⊕": "(+)",
    "∩": "cap",
    "∂": "d",
    "√": "sqrt",
    "’": "'",
    "⁻": "-",
}
_EXPONENT = re.compile("[⁻⁰¹²³⁴-⁹]+")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def printable(text: str) -> str:
    """Returns the text with every unprintable character, such as a terminal's escape, replaced by a space."""
    return "".join(character if character.isprintable() else " " for character in text)


def keep_legible(*streams: object) -> None:
    """Makes these streams spell in ASCII any character that they cannot encode."""
    codecs.register_error("bigraded", _respelled)
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="bigraded")


def _respelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    if exponent := _EXPONENT.match(error.object, error.start):
        return "^" + "".join(map(_in_ascii, exponent[0])), exponent.end()
    return _in_ascii(error.object[error.start]), error.start + 1


def _in_ascii(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    bare = "".join(part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part))
    return bare if bare.isascii() else ascii(character)[1:-1]
