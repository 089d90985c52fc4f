"""The body of scc2020 and firep files: a generator a line, as `x y ; i j:v k`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from ..core.arrays import INDEX_LIMIT, Array, Floats, Int32s, Int64s, Mask, offsets
from ..core.errors import InputError
from ..core.fields import Field, Scalar
from ..core.intake.floats import format_number
from ..core.matrix import GradedMatrix
from ..core.runtime import progress
from ..core.runtime.jit import worth_compiling
from ..core.runtime.memory import require_memory
from ..core.runtime.settings import takes
from ..core.runtime.threads import mapped
from ..core.sparse import SparseColumns, exact_array, joined_values, ones
from .numbers import grade_pairs, halves_of, parse_coefficient, parse_integer, shown
from .piles import Pile
from .printer import Words, printed
from .scanner import Scanned, scan
from .source import FORMAT_NOTE, Source, decoded, is_content

FORMAT_VERSION = 1
_NOTE = re.compile(rb"([0-9]{1,9}), field ([0-9]{1,99}|Q)\b(, result)?(?:, degree ([0-9]{1,9}))?")
_NOT_OF_A_NUMBER = re.compile(r'[^-+./0-9eE:,;"\sinftyINFTY]')

# The peak while a file becomes an FI-Rep, for each of its bytes.
_BYTES_PER_BYTE = 3
_ONE_THREAD = 1 << 22
_PIECE = 1 << 16


@dataclass(frozen=True)
class Generators:
    grades: Floats
    columns: SparseColumns
    lines: Int32s
    grade_starts: Int64s | None = None  # where each line's grades start, unless each has exactly one

    def __len__(self) -> int:
        return len(self.lines)

    def between(self, first: int, last: int) -> Generators:
        columns, lines = self.columns.between(first, last), self.lines[first:last]
        if self.grade_starts is None:
            return Generators(self.grades[first:last], columns, lines)
        starts = self.grade_starts[first : last + 1]
        return Generators(self.grades[starts[0] : starts[-1]], columns, lines, starts - starts[0])

    @property
    def grade_counts(self) -> Array:
        return ones(len(self)) if self.grade_starts is None else np.diff(self.grade_starts)

    @classmethod
    def none(cls) -> Generators:
        return cls(np.zeros((0, 2)), SparseColumns.zeros(0), np.zeros(0, np.int32))

    @classmethod
    def joined(cls, parts: Sequence[Generators]) -> Generators:
        pile = _GeneratorPile()
        for part in parts or [cls.none()]:
            pile.add(part, 0)
        return pile.whole()

    def keeping(self, births: Mask) -> Generators:
        """With only these of its grades. A generator may be left with none."""
        if births.all():
            return self
        starts = offsets(births.astype(np.int64))[offsets(self.grade_counts)]
        return replace(self, grades=self.grades[births], grade_starts=starts)


def read_generators(source: Source, most: int) -> Generators:
    """The rest of the file, or until there are more than `most`. Memory follows what it holds, and no promise."""
    advice = "make the complex smaller, or give the points that it was built from"
    require_memory(_BYTES_PER_BYTE * source.size, "reading this file", advice)
    pile, done, count = _GeneratorPile(), 0, 0

    def try_scanning(block: bytes) -> list[tuple[bytes, Scanned | None]]:
        if not (worth_compiling(2 * max(done + len(block), source.size)) and takes("scanner")):
            return [(piece, None) for piece in _pieces(block)]
        if scanned := scan(block):
            return [(block, scanned)]
        # Only the surroundings of a line that the scanner declines go the plain way.
        return [(piece, scan(piece)) for piece in _pieces(block)]

    with progress.stage(f"reading {source.name}", source.size) as report:
        tried = mapped(try_scanning, source.blocks(), parallel=not 0 < source.size < _ONE_THREAD)
        for block, scanned in chain.from_iterable(tried):
            done += len(block)
            if scanned:
                part = Generators(scanned.grades, scanned.columns, scanned.lines + np.int32(source.line))
            else:
                part = parse_block(block, source.line)
            pile.add(part, min(done / source.size, 1) if source.size else 0)
            source.line += scanned.newlines if scanned else block.count(b"\n")
            if not source.size:
                require_memory((_BYTES_PER_BYTE - 1) * done, "reading this stream", advice)
            report(done)
            if (count := count + len(part)) > most:
                break
    return pile.whole()


def _pieces(block: bytes) -> Iterator[bytes]:
    """Of whole lines."""
    start = 0
    while start < len(block):
        end = block.find(b"\n", start + _PIECE) + 1 or len(block)
        yield block[start:end]
        start = end


class _GeneratorPile:
    def __init__(self) -> None:
        self._grades, self._starts = Pile(np.float64, 2), Pile(np.int64)
        self._rows, self._lines = Pile(np.int32), Pile(np.int32)
        self._values: list[Array] = []
        self._grade_counts: list[Array] = []
        self._one_grade_each = True
        self._starts.add(np.zeros(1, np.int64), 1)

    def add(self, part: Generators, share_done: float) -> None:
        self._starts.add(part.columns.starts[1:] + self._rows.size, share_done)
        for pile, array in ((self._grades, part.grades), (self._rows, part.columns.rows), (self._lines, part.lines)):
            pile.add(array, share_done)
        self._values.append(part.columns.values)
        self._grade_counts.append(part.grade_counts)
        self._one_grade_each &= part.grade_starts is None

    def whole(self) -> Generators:
        columns = SparseColumns(self._starts.whole, self._rows.whole, joined_values(self._values))
        grade_starts = None if self._one_grade_each else offsets(np.concatenate(self._grade_counts))
        return Generators(self._grades.whole, columns, self._lines.whole, grade_starts)


def parse_block(block: bytes, lines_before: int) -> Generators:
    """The plain way."""
    numbered = enumerate(map(decoded, block.split(b"\n")), lines_before + 1)
    return parse_lines((number, text) for number, text in numbered if is_content(text))


def parse_lines(numbered: Iterable[tuple[int, str]]) -> Generators:
    grades, counts, lengths, lines = [], [], [], []
    entries: list[tuple[int, Scalar]] = []
    for number, text in numbered:
        try:
            require_plausible(text)
            before, after = halves_of(text)
            if after is None:
                before, after = before[:2], before[2:]
            births = grade_pairs(before)
            entries += map(parse_entry, after)
        except ValueError as error:
            raise InputError(str(error), line=number) from None
        grades += births
        counts.append(len(births))
        lengths.append(len(after))
        lines.append(number)
    rows = np.array([row for row, _ in entries], np.int32)
    columns = SparseColumns(offsets(np.array(lengths, np.int64)), rows, exact_array([value for _, value in entries]))
    grade_starts = None if set(counts) <= {1} else offsets(np.array(counts))
    return Generators(np.array(grades, np.float64).reshape(-1, 2), columns, np.array(lines, np.int32), grade_starts)


def require_plausible(text: str) -> None:
    """A very long line is searched for what no number has, before its words are parsed one by one."""
    if len(text) > _PIECE and (match := _NOT_OF_A_NUMBER.search(text.partition("#")[0])):
        raise ValueError(f"this line has {shown(text[match.start() : match.start() + 41])} where a number should be")


def parse_entry(text: str) -> tuple[int, Scalar]:
    if len(text) < 10 and text.isascii() and text.isdigit():
        return int(text), 1
    index, colon, coefficient = text.partition(":")
    if colon and not (index and coefficient):
        raise ValueError(f"{shown(text)} should read index:coefficient, without spaces")
    return parse_integer(index, "an index", 0, INDEX_LIMIT), parse_coefficient(coefficient) if colon else 1


def _note(source: Source) -> re.Match[bytes] | None:
    matches = list(filter(None, map(_NOTE.match, source.format_notes)))
    if len({match.group(2, 4) for match in matches}) > 1:
        raise InputError("the comments `# bigraded format ...` name different fields or degrees; keep the right one")
    return matches[-1] if matches else None


def noted_field(source: Source) -> Field | None:
    """The field that our closing note names, once the file has been read to its end."""
    if not (match := _note(source)):
        return None
    if int(match[1]) > FORMAT_VERSION:
        raise InputError(f"this is version {int(match[1])} of the format; upgrade bigraded to read it")
    return Field.of(match[2].decode())


def is_noted_result(source: Source) -> bool:
    """Whether the note says that we computed this, so that it holds in its own field and degree only."""
    return bool((match := _note(source)) and match[3])


def noted_degree(source: Source) -> int | None:
    """The degree that the note gives to the homology, if the last block is degree 0."""
    return int(match[4]) if (match := _note(source)) and match[4] else None


def field_note(field: Field, is_result: bool = False, degree: int | None = None) -> str:
    """scc2020 has no place for the field, so a last comment names it, unless it is a plain input over GF(2)."""
    remarks = ", result" * is_result + ("" if degree is None else f", degree {degree}")
    if field.characteristic == 2 and not remarks:
        return ""
    return f"{FORMAT_NOTE.decode()}{FORMAT_VERSION}, field {field.name}{remarks}\n"


def entry_texts(columns: SparseColumns, field: Field) -> list[str]:
    """Each column's entries. A coefficient 1 is left out, so over GF(2) there are none."""
    words = list(map(str, columns.rows.tolist()))
    if field.characteristic != 2:
        values = columns.values.tolist()
        words = [w if v == 1 else f"{w}:{field.signed(v)}" for w, v in zip(words, values, strict=True)]
    starts = columns.starts.tolist()
    return [" ".join(words[starts[j] : starts[j + 1]]) for j in range(columns.width)]


def generator_lines(matrix: GradedMatrix, signs: tuple[int, int] = (1, 1)) -> Iterator[str]:
    """A line for each column, in batches. `signs` multiply the grades."""
    field = matrix.field
    texts, grades = _grade_texts(matrix, signs)
    is_large = field.fits_word and takes("printer") and worth_compiling(matrix.terms + 4 * matrix.shape[1])
    words = Words.of(texts) if is_large else None

    def lines(numbered: tuple[int, SparseColumns]) -> tuple[int, str]:
        first, batch = numbered
        own = grades[first : first + batch.width]
        if words:
            return first, printed(words, own, batch, field.characteristic)
        rows = zip(own.tolist(), entry_texts(batch, field), strict=True)
        return first, "".join(f"{texts[x]} {texts[y]} ;{' ' if e else ''}{e}\n" for (x, y), e in rows)

    with progress.stage("writing", matrix.shape[1]) as report:
        for first, text in mapped(lines, matrix.columns.batches(), parallel=is_large):
            report(first)
            yield text


def _grade_texts(matrix: GradedMatrix, signs: tuple[int, int]) -> tuple[list[str], Int32s]:
    """The text of each value in use, and for each column which two of them are its grade."""
    texts: list[str] = []
    grades = np.empty_like(matrix.column_ranks)
    for k, axis in enumerate((matrix.grid.x, matrix.grid.y)):
        is_used = np.zeros(len(axis), bool)
        is_used[matrix.column_ranks[:, k]] = True
        grades[:, k] = (is_used.cumsum(dtype=np.int32) + (len(texts) - 1))[matrix.column_ranks[:, k]]
        values = signs[k] * axis.values[is_used] + 0.0
        if (np.abs(values) < 1e15).all() and not (values % 1).any():  # integers print several times faster
            texts += map(str, values.astype(np.int64).tolist())
        else:
            texts += map(format_number, values.tolist())
    return texts, grades
