"""Series as the estimators take them: sorted, weighted, and in blocks of similar length."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from returnlevels.core.arrays import Booleans, Floats, Integers
from returnlevels.core.status import Status

FEWEST_YEARS = 5
OUTLIER_RANGES = 10
_WIDTH_STEP = 16
_BLOCK_CELLS = 2**14  # small enough for a block's temporaries to stay in the processor's cache


@dataclass(frozen=True)
class Sample:
    values: Floats
    """A series in each row, ascending, and padded by repeating its largest value."""
    weights: Floats
    """The years that each value stands for: 1, a fraction in moving windows, 0 in the padding."""

    def __getitem__(self, rows: Booleans | Integers) -> "Sample":
        return Sample(self.values[rows], self.weights[rows])

    @cached_property
    def ranks(self) -> Floats:
        """The years at or below each value: 1, 2, 3… in an ordinary series."""
        return np.cumsum(self.weights, axis=1)

    @property
    def n(self) -> Floats:
        return self.ranks[:, -1]

    @cached_property
    def gaps(self) -> Floats:
        return np.diff(self.values, axis=1)

    @cached_property
    def moving(self) -> Booleans:
        """Which rows come from moving windows, whose weights are not whole years."""
        fractional: Booleans = self.weights != np.rint(self.weights)
        return np.asarray(fractional.any(axis=1))

    def total(self, terms: Floats) -> Floats:
        """The weighted sum along each row."""
        return row_dot(self.weights, terms)

    def mean(self, terms: Floats) -> Floats:
        return self.total(terms) / self.n

    def standardised(self, location: Floats, scale: Floats) -> "Sample":
        return Sample((self.values - location[:, None]) / scale[:, None], self.weights)


Block = tuple[Integers, Sample]
"""A sample, and the rows of the whole batch that it holds."""


def row_dot(left: Floats, right: Floats) -> Floats:
    # Not a matrix product, whose rounding depends on how many rows there are.
    return np.asarray(np.einsum("ij,ij->i", left, right))


def rows_by_width(counts: Integers, cells: int = _BLOCK_CELLS) -> Iterator[tuple[Integers, int]]:
    """Groups of rows, each with a width that holds their `counts`. Empty rows are left out.

    A row's width depends on its own count alone, so its sums round alike in any batch.
    """
    widths = -(-counts // _WIDTH_STEP) * _WIDTH_STEP
    for width in np.unique(widths[widths > 0]).tolist():
        rows = np.flatnonzero(widths == width)
        step = max(1, cells // width)
        for start in range(0, len(rows), step):
            yield rows[start : start + step], width


def sorted_blocks(values: Floats, weights: Floats | None = None) -> Iterator[Block]:
    """The rows of `values`, which has NaN for absent years, as samples."""
    counts = np.count_nonzero(~np.isnan(values), axis=1)
    for rows, width in rows_by_width(counts):
        count = counts[rows, None]
        present = np.arange(width) < count
        kept = min(width, values.shape[1])
        ordered = np.empty(present.shape)
        years = present.astype(float)
        if weights is None:
            ordered[:, :kept] = np.sort(values[rows], axis=1)[:, :kept]
        else:
            order = np.argsort(values[rows], axis=1, kind="stable")[:, :kept]
            ordered[:, :kept] = values[rows[:, None], order]
            years[:, :kept] = np.where(present[:, :kept], weights[rows[:, None], order], 0)
        largest = np.take_along_axis(ordered, count - 1, axis=1)
        yield rows, Sample(np.where(present, ordered, largest), years)


def screened(sample: Sample) -> Integers:
    """The status of each row, as far as it can be told before fitting."""
    lowest, highest = sample.values[:, 0], sample.values[:, -1]
    noise = 1e-12 * np.maximum(np.abs(lowest), np.abs(highest))
    steps = np.count_nonzero(sample.gaps > noise[:, None], axis=1)
    below_top = np.count_nonzero(sample.values < highest[:, None], axis=1)
    lone_top = np.count_nonzero(sample.weights, axis=1) == below_top + 1
    top_gap = sample.gaps[np.arange(len(steps)), below_top - 1] * lone_top
    end_gap = np.maximum(sample.gaps[:, 0], top_gap)

    status = np.full(len(steps), Status.OK.value)
    status[end_gap > OUTLIER_RANGES * (highest - lowest - end_gap)] = Status.OUTLIER
    status[steps == 1] = Status.TOO_FEW_DISTINCT
    status[steps == 0] = Status.CONSTANT
    status[np.isinf(noise)] = Status.NOT_FINITE
    status[np.rint(sample.n) < FEWEST_YEARS] = Status.TOO_SHORT
    return status
