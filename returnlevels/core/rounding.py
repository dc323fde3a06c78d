"""Undoing the ties that rounding makes, which tests of fit would take for a bad fit."""

import numpy as np

from returnlevels.core.arrays import Booleans, Floats
from returnlevels.core.sample import Sample


def _gaps(sample: Sample) -> Floats:
    return sample.gaps[:, :-1]


def _resolution(sample: Sample) -> Floats:
    """Gaps up to this are the noise of arithmetic, as in a sum of rounded values."""
    return 1e-9 * (sample.values[:, -1:] - sample.values[:, :1])


def _repeats(sample: Sample) -> Booleans:
    """Which gaps lie between two equal values."""
    return (_gaps(sample) <= _resolution(sample)) & (sample.weights[:, 1:] > 0)


def has_ties(sample: Sample) -> Booleans:
    return np.asarray(_repeats(sample).any(axis=1))


def rounding_step(sample: Sample) -> Floats:
    """The step of each row, which must have ties.

    Whole °F in tenths of °C lie 0.5 or 0.6 apart, so the step is the mean of the gaps that are
    about as small as the smallest.
    """
    gaps = np.where(_gaps(sample) > _resolution(sample), _gaps(sample), np.inf)
    # One finely read value must not hide the step of the rest, so look beside the ties.
    columns = np.arange(gaps.shape[1])
    before = np.maximum.accumulate(np.where(np.isfinite(gaps), columns, 0), axis=1)
    after = np.where(np.isfinite(gaps), columns, columns[-1])
    after = np.minimum.accumulate(after[:, ::-1], axis=1)[:, ::-1]
    nearest = np.minimum(*(np.take_along_axis(gaps, side, axis=1) for side in (before, after)))
    repeats = _repeats(sample)
    beside_ties = np.sort(np.where(repeats, nearest, np.inf), axis=1)
    typical = np.take_along_axis(beside_ties, (repeats.sum(axis=1)[:, None] - 1) // 2, axis=1)
    alike = (gaps > 0.72 * typical) & (gaps < 1.42 * typical)
    return np.asarray(np.where(alike, gaps, 0).sum(axis=1) / alike.sum(axis=1))


def spread(sample: Sample) -> Sample:
    """The sample with each run of equal values spread evenly over its rounding step."""
    edge = np.ones((len(sample.n), 1), bool)
    differs = _gaps(sample) > _resolution(sample)
    starts = np.where(np.hstack([edge, differs]), sample.ranks - sample.weights, 0)
    ends = np.where(np.hstack([differs, edge]), sample.ranks, np.inf)
    start = np.maximum.accumulate(starts, axis=1)
    end = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1]
    offset = (sample.ranks - sample.weights / 2 - start) / (end - start) - 0.5

    values = sample.values + offset * rounding_step(sample)[:, None]
    present = sample.weights > 0
    order = np.argsort(np.where(present, values, np.inf), axis=1, kind="stable")
    values = np.take_along_axis(np.where(present, values, -np.inf), order, axis=1)
    weights = np.take_along_axis(sample.weights, order, axis=1)
    return Sample.weighted(np.maximum.accumulate(values, axis=1), weights)
