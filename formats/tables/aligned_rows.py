"""Splitting all lines of a table by one separator, since a note may hold another, or a line break."""

from __future__ import annotations

import csv
import logging
import re
from collections.abc import Sequence

from ...core.errors import InputError
from ..numbers import is_number
from .cells import Row, trimmed

logger = logging.getLogger("bigraded")


def split_alike(lines: Sequence[tuple[int, str]]) -> list[Row]:
    numbers, texts = [number for number, _ in lines], [text for _, text in lines]
    separator = _separator([text.lstrip() for text in texts])
    texts = _without_padding(texts) if separator == "\t" else [text.lstrip() for text in texts]
    if separator == " ":
        words = ([cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', trimmed(text))] for text in texts)
        return [
            Row(number, cells, " ", _quoted(text)) for number, cells, text in zip(numbers, words, texts, strict=True)
        ]
    reader = csv.reader((text + "\n" for text in texts), delimiter=separator, skipinitialspace=True)
    rows, start = [], 0
    try:
        for cells in reader:
            if len(own := texts[start : reader.line_num]) > 1:
                if "".join(own).count('"') % 2:
                    raise csv.Error("one is never closed")
                if all(text.count(separator) >= len(cells) - 1 for text in own):  # so each could be a row
                    logger.warning(
                        "lines %d to %d are read as one row, since a quote spans them; remove it if they are not",
                        numbers[start],
                        numbers[reader.line_num - 1],
                    )
            cells = [cell.strip() for cell in cells]
            while len(cells) > 1 and not cells[-1]:
                cells.pop()
            rows.append(Row(numbers[start], cells or [""], separator, _quoted(texts[start])))
            start = reader.line_num
    except csv.Error as error:
        raise InputError(f"the quotes cannot be read: {error}", line=numbers[start]) from None
    return rows


def _separator(texts: list[str]) -> str:
    """The commonest mark that most lines have, and that sets some number apart."""
    bare = [_unquoted(text) for text in texts]
    counts = {mark: sum(mark in text for text in bare) for mark in "\t;,"}
    for mark in sorted(counts, key=lambda mark: -counts[mark]):
        cells = (cell.strip('" ') for text in texts for cell in text.split(mark))
        if 2 * counts[mark] > len(texts) and any(map(is_number, cells)):
            return mark
    return " "


def _without_padding(texts: list[str]) -> list[str]:
    """Tabs only indent if all lines begin with them, and only align if their runs are even where their count is not."""
    indent = min(len(text) - len(text.lstrip("\t")) for text in texts)
    texts = [text[indent:] for text in texts]
    bare = [_unquoted(text) for text in texts if "\t" in text]
    if len({text.count("\t") for text in bare}) > 1 and len({len(re.split("\t+", text)) for text in bare}) == 1:
        return [re.sub("\t+", "\t", text) for text in texts]
    return texts


def _unquoted(text: str) -> str:
    return re.sub(r'"[^"]*"', '"', text)


def _quoted(text: str) -> int:
    return text.count('"') // 2 if text.startswith('"') else 0
