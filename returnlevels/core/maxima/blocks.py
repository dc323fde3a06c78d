"""Calendar blocks, such as years and seasons, laid over a daily array."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from returnlevels.core.vocabulary.arrays import Floats, Integers


@dataclass(frozen=True)
class Blocks:
    start: date
    """Day 0, from which `first` and `stop` are counted."""
    years: Integers
    """The year in which each block ends."""
    first: Integers
    stop: Integers

    @classmethod
    def covering(cls, start: date, days: int, first_month: int, months: int = 12) -> "Blocks":
        year = np.arange(start.year - 1, start.year + days // 365 + 2)
        month = (year - 1970) * 12 + first_month - 1
        first, stop = (
            (edge.astype("M8[M]").astype("M8[D]") - np.datetime64(start)).astype(np.int64)
            for edge in (month, month + months)
        )
        overlaps = np.maximum(first, 0) < np.minimum(stop, days)
        years = year + (first_month + months > 13)
        return cls(start, years[overlaps], first[overlaps], stop[overlaps])

    def maxima(self, daily: Floats) -> tuple[Floats, Integers]:
        """Each block's maximum, −inf if it has none, and the first day that reaches it."""
        level = np.fmax(daily, -np.inf)
        edges = self._edges(len(daily)).tolist()
        days = np.array([first + level[first:stop].argmax() for first, stop in edges], np.int64)
        return level[days], days

    def sums(self, daily: Floats) -> Floats:
        edges = self._edges(len(daily)).ravel()
        return np.add.reduceat(daily, edges[edges < len(daily)])[::2]

    def _edges(self, days: int) -> Integers:
        """A row for each block, which must have one of these days at least."""
        return np.column_stack([np.maximum(self.first, 0), np.minimum(self.stop, days)])


def months_of(start: date, days: Integers) -> Integers:
    """0 for January to 11 for December."""
    return (np.datetime64(start) + days).astype("M8[M]").astype(np.int64) % 12
