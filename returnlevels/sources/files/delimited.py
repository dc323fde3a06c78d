"""Splits text into a grid, at whichever separator leaves the most dates and numbers whole."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from returnlevels.errors import InputError
from returnlevels.sources.files import dates, numbers
from returnlevels.sources.files.grid import Grid

SPACES = " "
NO_SEPARATOR = "\0"
_SAMPLE_LINES = 400
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')


def read(text: bytes) -> Grid:
    """From UTF-8."""
    sample = [line[:4000] for line in islice(filter(str.strip, _lines(text)), _SAMPLE_LINES)]
    separator = _separator([line.strip("\n") for line in sample])
    return Grid.of_rows(_rows(_lines(text), separator), separator)


def _lines(text: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(text), "utf-8", errors="replace")


def _rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == SPACES:
        yield from enumerate(map(_words, lines), 1)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line or (cells and "\n" in cells[-1]):
                _refuse_swallowed_rows(cells, separator, line)
            if cells:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise _open_quote(line) from None


def _words(line: str) -> list[str]:
    """A heading keeps the unit in brackets after it."""
    line = line.removeprefix("# ") if line[2:3].isalpha() else line
    return [inside or word for inside, word in _WORD.findall(line)]


def _refuse_swallowed_rows(cells: list[str], separator: str, line: int) -> None:
    for cell in cells:
        inner = [text.split(separator) for text in cell.split("\n")[1:]]
        if any(_is_value(part.strip()) for parts in inner for part in parts):
            raise _open_quote(line)


def _open_quote(line: int) -> InputError:
    return InputError(
        f"line {line} opens a quotation mark that it does not close, or has an endless cell."
    )


def _is_value(text: str) -> bool:
    return len(text) < 60 and (
        numbers.is_number(text) or dates.is_date(text) or dates.is_clock(text)
    )


def _separator(lines: list[str]) -> str:
    lines = [line for line in lines if not line.startswith("#")]
    if _is_one_column(lines):
        return NO_SEPARATOR

    def score(separator: str) -> float:
        rows = [_split(line, separator) for line in lines[:: len(lines) // 60 + 1]]
        cells = [cell.strip() for row in rows if len(row) > 1 for cell in row[:40]]
        # Spaces also split names and dates, so they must do clearly better than the rest.
        weight = 0.6 if separator == SPACES else 1.0
        return weight * sum(len(cell) for cell in cells if _is_value(cell))

    return max(("\t", ";", "|", ",", SPACES), key=score) if lines else NO_SEPARATOR


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return _words(line)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _is_one_column(lines: list[str]) -> bool:
    """Tells a column such as 45,2 from two columns such as year and value."""
    cells = [line.strip().strip('"') for line in lines]
    rows = [i for i, cell in enumerate(cells) if _is_value(cell)]
    others = [cell for cell in cells if re.search(r"[0-9]", cell) and not _is_value(cell)]
    if len(rows) <= len(others):
        return False
    pairs = [re.split("[, ]", cells[i])[0] for i in rows if re.fullmatch(r"\d+[, ]\d+", cells[i])]
    if len(pairs) < len(rows) or lines[rows[0]].startswith('"'):
        return True
    if rows[0] and re.search(r"[^\W\d].*,\S", cells[rows[0] - 1]):
        return False
    firsts = sorted(map(int, pairs))
    counts_up = firsts == list(range(firsts[0], firsts[0] + len(firsts)))
    return not (counts_up or (firsts[0] >= 1600 and firsts[-1] <= 2300))
