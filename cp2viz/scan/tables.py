"""Reading a table piece by piece. Pieces stay raw, so that the workers share the cost of splitting them."""

import csv
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, BinaryIO

from cp2viz.errors import InputError
from cp2viz.readers.cells import decimal_mark, delimiter_of
from cp2viz.readers.decoding import encoding_of, normalise

_HEAD_BYTES, _HEAD_LINES = 1 << 16, 300
_LONGEST_LINE = 1 << 20
_NUMERIC = re.compile(r"[-+]?[\d.,]+([eEdD][-+]?\d+)?")
_SKIPPED = re.compile(r"""[\s,;|"]*$|\s*(?:%|#(?![A-Z/0]+[!?\t,;])|```)|[\s|:]*---[\s|:-]*$""")


@dataclass(frozen=True)
class Layout:
    """`delimiter` is "" for Parquet, and a space for any run of blanks."""

    names: tuple[str, ...]
    delimiter: str = ""
    decimal_mark: str = "."
    schema: Any = None

    def rows(self, piece: Any) -> list[list[str]]:
        if not self.delimiter:
            columns = [["" if cell is None else str(cell) for cell in column.to_pylist()] for column in piece.columns]
            return [list(row) for row in zip(*columns, strict=True)]
        return [_cells(record, self.delimiter) for record in piece]


def _cells(record: str, delimiter: str) -> list[str]:
    record = record.rstrip("\n")
    if '"' not in record:
        return record.split() if delimiter == " " else record.split(delimiter)
    try:
        return next(csv.reader([record.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [record]


class Table(ABC):
    layout: Layout

    @abstractmethod
    def take(self, count: int) -> Any:
        """About `count` more rows, for `layout.rows`; empty at the end."""

    @property
    @abstractmethod
    def fraction_read(self) -> float: ...


def open_table(file: BinaryIO, is_wanted: Callable[[str], bool]) -> Table:
    """`is_wanted` recognises column names, which tells the header from a title."""
    if not file.seekable():
        raise InputError("The table must be a file, not a pipe.")
    head = file.read(_HEAD_BYTES)
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    return _ParquetTable(file) if head.startswith(b"PAR1") else _TextTable(file, encoding_of(head), size, is_wanted)


class _ParquetTable(Table):
    def __init__(self, file: BinaryIO) -> None:
        import pyarrow
        import pyarrow.parquet

        self._arrow = pyarrow
        try:
            parquet = pyarrow.parquet.ParquetFile(file, buffer_size=1 << 20, pre_buffer=False)
        except (pyarrow.ArrowException, OSError) as error:
            raise InputError(f"The Parquet file cannot be read: {error}") from None
        self.layout = Layout(tuple(parquet.schema_arrow.names), schema=parquet.schema_arrow)
        self._batches, self._total, self._taken = parquet.iter_batches(64), parquet.metadata.num_rows, 0

    def take(self, count: int) -> Any:
        try:
            batches = list(islice(self._batches, max(1, count // 64)))
        except (self._arrow.ArrowException, OSError) as error:
            raise InputError(f"The Parquet file is damaged after row {self._taken}: {error}") from None
        piece = self._arrow.Table.from_batches(batches, self.layout.schema).combine_chunks()
        self._taken += len(piece)
        return piece

    @property
    def fraction_read(self) -> float:
        return self._taken / (self._total or 1)


class _TextTable(Table):
    def __init__(self, file: BinaryIO, encoding: str, size: int, is_wanted: Callable[[str], bool]) -> None:
        self._file, self._size = file, size
        self._text = io.TextIOWrapper(file, encoding, errors="replace")
        records = _records(iter(lambda: self._text.readline(_LONGEST_LINE), ""))
        head = list(islice((record for record in records if record.strip()), _HEAD_LINES))
        self.layout, first_row = _find_layout(head, is_wanted)
        self._rows = (record for record in chain(head[first_row:], records) if not _SKIPPED.match(record))

    def take(self, count: int) -> list[str]:
        return list(islice(self._rows, count))

    @property
    def fraction_read(self) -> float:
        return self._file.tell() / (self._size or 1)


def _records(lines: Iterator[str]) -> Iterator[str]:
    """Lines, joined where a quoted cell runs on. A quote that is not closed soon spoils its own line only."""
    held: list[str] = []
    while line := held.pop(0) if held else next(lines, ""):
        if len(line) == _LONGEST_LINE:
            raise InputError("The table has a line longer than the limit of a million characters.")
        if line.count('"') % 2 and re.search(r'(?:^|[\t,;|]) *"(?:[^"]|"")*+$', line):
            held += islice(lines, 10 - len(held))
            end = next((i for i, other in enumerate(held) if other.count('"') % 2), -1)
            if end >= 0 and re.match(r'(?:[^"]|"")*+"(?:[\t,;|]|$)', held[end]):
                line, held = line + "".join(held[: end + 1]), held[end + 1 :]
        yield line


def _header_cells(line: str, delimiter: str) -> list[str]:
    text = re.sub(r"^ *[#%]+ *", "", normalise(line))
    if delimiter == " ":
        # A unit belongs to the name before it.
        text = re.sub(r" +(?=[\[(])", "", text)
    return _trimmed(cell.strip() for cell in _cells(text, delimiter))


def _trimmed(cells: Iterable[str]) -> list[str]:
    kept = list(cells)
    while kept and not kept[-1].strip():
        kept.pop()
    return kept


def _find_layout(head: Sequence[str], is_wanted: Callable[[str], bool]) -> tuple[Layout, int]:
    """The columns, and the index of the first line of data."""
    if not head:
        raise InputError("The table is empty.")
    first_numbers = next((i for i, line in enumerate(head) if _has_mostly_numbers(line)), len(head))
    candidates = [
        (len(set(filter(is_wanted, _header_cells(line, delimiter)))), index, -rank, delimiter)
        for index, line in enumerate(head[:first_numbers])
        for rank, delimiter in enumerate("\t;,| ")
    ]
    matches, index, _, delimiter = max(candidates, default=(0, 0, 0, ""))
    if matches <= 1:
        data = [normalise(line) for line in head[first_numbers:] if not _SKIPPED.match(line)] or head[-1:]
        delimiter = delimiter_of(data)
        index = index if matches else first_numbers - 1
    rows = [_trimmed(_cells(line, delimiter)) for line in head[index + 1 :] if not _SKIPPED.match(line)]
    widths = [len(row) for row in rows]
    width = max(set(widths), key=widths.count, default=0)
    names = _header_cells(head[index], delimiter) if index >= 0 else []
    if len(names) == width - 1 and names and names[0] and all(row and row[0].strip().isdigit() for row in rows):
        # R and some scanners write no name above the index column.
        names.insert(0, "")
    elif not matches and len(names) != width:
        names = [str(number + 1) for number in range(width)]
    mark = decimal_mark((cell for row in rows for cell in row), delimiter)
    return Layout(tuple(names), delimiter, mark), index + 1


def _has_mostly_numbers(line: str) -> bool:
    pieces = [piece for piece in re.split(r"[\s;,|\"]+", normalise(line)) if piece]
    return not _SKIPPED.match(line) and 2 * sum(bool(_NUMERIC.fullmatch(piece)) for piece in pieces) >= len(pieces)
