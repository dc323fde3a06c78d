"""Reads a station's `.dly` or `by_station` file.

Both have a fixed layout, so all lines are read at once, as arrays of bytes.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from returnlevels.core.arrays import Booleans, Floats, Integers
from returnlevels.core.elements import ELEMENTS
from returnlevels.core.records import Accumulation, Observations, Record, Station
from returnlevels.sources.feed import BadCopy

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]

CODES = {
    "precipitation": "PRCP",
    "snowfall": "SNOW",
    "snow_depth": "SNWD",
    "temperature_max": "TMAX",
    "temperature_min": "TMIN",
    "wind_gust": "WSFG",
    "wind_speed": "AWND",
}
_IN_WHOLE_UNITS = {"SNOW", "SNWD"}
_MULTI_DAY = {"PRCP": ("MDPR", "DAPR"), "SNOW": ("MDSF", "DASF")}
_MISSING = -9999
_DLY_WIDTH = 270
_PIECE = 2**19
"""Bytes searched at a time: few enough to stay in the processor's cache."""
_BLANKS = np.uint64(int.from_bytes(b" " * 8))
_DLY = re.compile(rb"[A-Z]{2}[\w-]{9}\d{6}[A-Z][A-Z0-9*]{3}[ \d-]{4}\d")
_BY_STATION = re.compile(rb"[A-Z]{2}[\w-]{9},\d{8},[A-Z][A-Z0-9*]{3},-?\d+,")
_PREAMBLE = re.compile(rb"(\xef\xbb\xbf)?\s*(ID,DATE,ELEMENT,.*\s+)?", re.IGNORECASE)
_FIRST_YEAR, _LAST_YEAR = 1600, 2200
_MONTH_STARTS = (
    np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="M8[M]")
    .astype("M8[D]")
    .astype(np.int64)
)


@dataclass(frozen=True)
class _Entries:
    """One element's values as NOAA stores them, by day since 1970."""

    days: Integers
    values: Integers
    failed: Booleans
    synoptic: Booleans


def recognises(body: bytes) -> bool:
    start = _data_start(body)
    return bool(_DLY.match(body, start) or _BY_STATION.match(body, start))


def read(body: bytes, elements: frozenset[str]) -> Observations:
    """The records of `elements` in either format. The station is known by its id alone."""
    body = body[_data_start(body) :]
    entries: Callable[[str], _Entries]
    if _DLY.match(body):
        entries = partial(_dly_entries, _dly_lines(body))
    elif _BY_STATION.match(body):
        daily = [code for element, code in CODES.items() if element in elements]
        codes = [*daily, *(total for code in daily for total in _MULTI_DAY.get(code, ()))]
        entries = partial(_by_station_entries, _by_station_lines(body, codes))
    elif not body:
        raise BadCopy("the file is empty")
    elif body.startswith(b"<"):
        raise BadCopy("it is a web page, not data")
    else:
        raise BadCopy("it is not in a format of GHCN-Daily")
    station_id = body[:11].decode()
    records = (_record(element, entries) for element in CODES if element in elements)
    station = Station(station_id, station_id, "ghcnd", country=station_id[:2])
    return Observations(station, tuple(record for record in records if record))


def _data_start(body: bytes) -> int:
    preamble = _PREAMBLE.match(body)
    return preamble.end() if preamble else 0


def _record(element: str, entries: Callable[[str], _Entries]) -> Record | None:
    code = CODES[element]
    daily = entries(code)
    if not daily.days.size:
        return None
    divisor = 1 if code in _IN_WHOLE_UNITS else 10
    totals = _multi_day_totals(*map(entries, _MULTI_DAY[code])) if code in _MULTI_DAY else []
    first = min([int(daily.days.min()), *(day - days + 1 for day, days, _ in totals)])
    last = max([int(daily.days.max()), *(day for day, _, _ in totals)])
    steps, amounts = daily.days - first, daily.values / divisor

    values: Floats = np.full(last - first + 1, np.nan)
    values[steps] = amounts
    if (conflicts := values[steps] != amounts).any():
        day = daily.days[conflicts][0].astype("M8[D]")
        raise BadCopy(f"it holds two different values of {code} for {day}")
    failed = daily.failed | ((amounts < 0) & ELEMENTS[element].has_true_zero)
    values[steps[failed]] = np.nan
    return Record(
        element,
        np.datetime64(first, "D").item(),
        values,
        accumulations=tuple(Accumulation(d - first, n, total / divisor) for d, n, total in totals),
        failed=dict(zip(steps[failed].tolist(), amounts[failed].tolist(), strict=True)),
        # Rain derived from synoptic reports can be far from the true daily total.
        doubtful=steps[daily.synoptic & (code == "PRCP")],
    )


def _multi_day_totals(totals: _Entries, lengths: _Entries) -> list[tuple[int, int, int]]:
    """(last day, days, amount). A total whose length is not given fits no duration."""
    days_in = dict(np.column_stack([lengths.days, lengths.values])[~lengths.failed].tolist())
    amounts = np.column_stack([totals.days, totals.values])[~totals.failed].tolist()
    return [
        (day, days_in[day], amount)
        for day, amount in sorted(amounts)
        if 1 < days_in.get(day, 0) <= 366 and amount >= 0
    ]


def _dly_lines(body: bytes) -> Bytes:
    ends = body[_DLY_WIDTH - 1 :: _DLY_WIDTH]
    if len(body) % _DLY_WIDTH or ends.count(b"\n") != len(ends):
        # Editors change line ends and trim the last day's three blank flags.
        trimmed = [line.rstrip() for line in body.splitlines()]
        for number, line in enumerate(trimmed, 1):
            if line and not _DLY_WIDTH - 4 <= len(line) < _DLY_WIDTH:
                raise BadCopy(f"line {number} is cut off or damaged")
        body = b"".join(line.ljust(_DLY_WIDTH) for line in trimmed if line)
    lines = np.frombuffer(body, np.uint8).reshape(-1, _DLY_WIDTH)
    _require_one_station(lines[:, :8].view(np.uint64), lines[:, 7:11].view(np.uint32))
    return lines


def _dly_entries(lines: Bytes, code: str) -> _Entries:
    lines = lines[lines[:, 17:21].view(np.uint32)[:, 0] == _as_word(code)]
    month_start, month_length = _month(_integers(lines[:, 11:17].T))
    groups = lines[:, 21:269].reshape(-1, 8).T.copy()
    values = _integers(groups[:5])
    present = (values != _MISSING) & (np.arange(31) < month_length[:, None]).ravel()
    days = (month_start[:, None] + np.arange(31)).ravel()
    failed, synoptic = groups[6] != ord(" "), groups[7] == ord("S")
    return _Entries(days[present], values[present], failed[present], synoptic[present])


def _by_station_lines(body: bytes, codes: list[str]) -> Bytes:
    """The first 48 bytes of each line that holds one of `codes`."""
    found, first = [], 0
    while first < len(body):
        stop = body.find(b"\n", first + _PIECE) + 1 or len(body)
        # The station's id leads each piece, for the lines to be compared with.
        piece = b"".join([body[:11], b"\n", memoryview(body)[first:stop], b"\n" * 48])
        text = np.frombuffer(piece, np.uint8)
        starts = np.append(0, np.flatnonzero(text[:-48] == ord("\n")) + 1)
        starts = starts[text[starts] > ord(" ")]
        words = _at_every_offset(text, "<u8")
        _require_one_station(words[starts], words[3:][starts])
        held = words[21:][starts[1:]].astype(np.uint32)
        wanted = np.zeros(len(held), bool)
        for code in codes:
            wanted |= held == _as_word(code)
        found.append(_at_every_offset(text, "V48")[starts[1:][wanted]])
        first = stop
    return np.concatenate(found).view(np.uint8).reshape(-1, 48)


def _by_station_entries(lines: Bytes, code: str) -> _Entries:
    starts = 48 * np.flatnonzero(lines[:, 21:25].view(np.uint32) == _as_word(code))
    words = _at_every_offset(lines.ravel(), "<u8")
    months, day = np.divmod(_integers(_characters(words[12:][starts])), 100)
    month_start, month_length = _month(months)
    if ((day < 1) | (day > month_length)).any():
        raise BadCopy("it holds a date that does not exist")

    # The value runs up to a comma. Shifting the rest of its word out aligns it to the right.
    value = words[26:][starts]
    width = (value.view(np.uint8).reshape(-1, 8) == ord(",")).argmax(axis=1)
    bits = (8 * width).astype(np.uint64)
    values = _integers(_characters((value << (64 - bits)) | (_BLANKS >> bits)))

    # Each flag is one character or none, and a comma follows it.
    flags, rest = [], words[27:][starts + width]
    for _ in range(3):
        flags.append(rest.astype(np.uint8))
        rest = np.where(flags[-1] == ord(","), rest, rest >> 8)
        if (rest.astype(np.uint8) != ord(",")).any():
            raise BadCopy(f"a line of {code} is cut off or damaged")
        rest >>= 8
    present = values != _MISSING
    failed, synoptic = (flags[1] != ord(",")) & (flags[1] != ord(" ")), flags[2] == ord("S")
    days = month_start + day - 1
    return _Entries(days[present], values[present], failed[present], synoptic[present])


def _at_every_offset(text: Bytes, kind: str) -> NDArray[Any]:
    return np.ndarray(max(0, len(text) - np.dtype(kind).itemsize + 1), kind, text, strides=1)


def _characters(words: Words) -> Bytes:
    return words.view(np.uint8).reshape(-1, 8).T.copy()


def _as_word(code: str) -> int:
    return int.from_bytes(code.encode(), "little")


def _require_one_station(*id_parts: NDArray[np.unsignedinteger]) -> None:
    if any((part != part[0]).any() for part in id_parts):
        raise BadCopy("it holds lines that are not this station's")


def _integers(characters: Bytes) -> Integers:
    """Right-aligned whole numbers, one in each column."""
    digits = characters - np.uint8(ord("0"))
    is_digit, is_minus = digits < 10, characters == ord("-")
    well_formed = is_digit | is_minus | (characters == ord(" "))
    if not (well_formed.all() and is_digit[-1].all() and (is_digit[:-1] <= is_digit[1:]).all()):
        raise BadCopy("it holds a damaged number")
    numbers = np.zeros(characters.shape[1], np.int32)
    for place in digits * is_digit:
        numbers = numbers * 10 + place
    return np.where(is_minus.any(axis=0), -numbers, numbers).astype(np.int64)


def _month(yyyymm: Integers) -> tuple[Integers, Integers]:
    """The first day, and the number of days."""
    year, month = np.divmod(yyyymm, 100)
    if ((month < 1) | (month > 12) | (year < _FIRST_YEAR) | (year > _LAST_YEAR)).any():
        raise BadCopy("it holds a date that does not exist")
    index = (year - _FIRST_YEAR) * 12 + month - 1
    return _MONTH_STARTS[index], _MONTH_STARTS[index + 1] - _MONTH_STARTS[index]
