"""What both of NOAA's formats hold, and the reading of their fields as arrays of bytes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from returnlevels.core.vocabulary.arrays import Booleans, Integers
from returnlevels.sources.feed import BadCopy

Bytes = NDArray[np.uint8]

MISSING = -9999
_FIRST_YEAR, _LAST_YEAR = 1600, 2200
_MONTH_STARTS = (
    np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="M8[M]")
    .astype("M8[D]")
    .astype(np.int64)
)


@dataclass(frozen=True)
class Entries:
    """One element's values as NOAA stores them, by day since 1970."""

    days: Integers
    values: Integers
    failed: Booleans
    synoptic: Booleans

    @classmethod
    def flagged(
        cls, code: str, days: Integers, values: Integers, flags: Sequence[Bytes]
    ) -> "Entries":
        """From the measurement, quality and source flags. A blank or a comma is no flag."""
        measurement, quality, source = flags
        present = values != MISSING
        if code == "PRCP":
            # H marks a total of hourly reports, which is 0 where there were no reports.
            present &= (values != 0) | (measurement != ord("H"))
        failed = (quality != ord(" ")) & (quality != ord(","))
        synoptic = (source == ord("S")) | (source == ord("2"))
        return cls(days[present], values[present], failed[present], synoptic[present])

    @classmethod
    def none(cls) -> "Entries":
        return cls(*np.empty((2, 0), np.int64), *np.empty((2, 0), bool))

    def filled_from(self, other: "Entries") -> "Entries":
        """These entries, followed by those of `other` on the days that these lack."""
        new = ~np.isin(other.days, self.days)
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Entries(*(np.append(own, others[new]) for own, others in pairs))


def as_word(code: str) -> int:
    return int.from_bytes(code.encode(), "little")


def require_one_station(*id_parts: NDArray[np.unsignedinteger]) -> None:
    if any((part != part[0]).any() for part in id_parts):
        raise BadCopy("it holds lines that are not this station's")


def integers(characters: Bytes) -> Integers:
    """Right-aligned whole numbers, one in each column."""
    digits = characters - np.uint8(ord("0"))
    is_digit, is_minus = digits < 10, characters == ord("-")
    well_formed = is_digit | is_minus | (characters == ord(" "))
    if not (well_formed.all() and is_digit[-1].all() and (is_digit[:-1] <= is_digit[1:]).all()):
        raise BadCopy("it holds a damaged number")
    numbers = np.zeros(characters.shape[1], np.int32)
    for place in digits * is_digit:
        numbers *= 10
        numbers += place
    numbers *= 1 - 2 * is_minus.any(axis=0).view(np.int8)
    return numbers.astype(np.int64)


def month_span(yyyymm: Integers) -> tuple[Integers, Integers]:
    """The first day, and the number of days."""
    year, month = np.divmod(yyyymm, 100)
    if ((month < 1) | (month > 12) | (year < _FIRST_YEAR) | (year > _LAST_YEAR)).any():
        raise BadCopy("it holds a date that does not exist")
    index = (year - _FIRST_YEAR) * 12 + month - 1
    return _MONTH_STARTS[index], _MONTH_STARTS[index + 1] - _MONTH_STARTS[index]
