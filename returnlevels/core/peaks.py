"""Peaks over a threshold, also called the partial-duration series."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from returnlevels.core.arguments import per_series, series_table
from returnlevels.core.arrays import Floats, Integers
from returnlevels.core.curves import Axis
from returnlevels.core.distributions import gev
from returnlevels.core.distributions.family import Estimate, bend
from returnlevels.core.estimation import Estimation, estimated
from returnlevels.core.fitted import Fit
from returnlevels.core.intervals import simulated_bounds
from returnlevels.core.models import Model, model_named
from returnlevels.core.recipes import RECIPES
from returnlevels.errors import InputError


def decluster(daily: ArrayLike, separation: int, count: int) -> Integers:
    """The indexes, in time order, of the `count` largest independent peaks, or of all there are.

    A peak is the largest value within `separation` steps on either side, and the first of equals.
    So the days on the flank of a long flood are not peaks. For minima, negate the values.
    """
    if separation < 0 or count < 0:
        raise InputError("The separation and the number of peaks cannot be negative.")
    values = np.asarray(daily, float)
    values = np.where(np.isnan(values), -np.inf, values)
    is_peak = values > -np.inf
    for lag in range(1, min(separation, len(values) - 1) + 1):
        is_peak[lag:] &= values[lag:] > values[:-lag]
        is_peak[:-lag] &= values[:-lag] >= values[lag:]
    peaks = np.flatnonzero(is_peak)
    return np.sort(peaks[np.argsort(-values[peaks], kind="stable")[:count]])


def pareto_to_gev(
    threshold: Floats, scale: Floats, shape: Floats, rate: Floats
) -> tuple[Floats, Floats]:
    """The location and scale of annual maxima, for `rate` peaks a year. The shape is the same.

    With one peak a year nothing changes: that is G = 1 + ln F.
    """
    return threshold + scale * bend(np.log(rate), shape), scale * rate**shape


class PeaksFit(Fit):
    """Its location, scale and shape are those of the annual GEV that the peaks imply."""

    def __init__(self, model: Model, estimation: Estimation, years: Floats, *, lone: bool) -> None:
        p = estimation.estimate
        self._years = years
        self._rate = np.where(estimation.fitted, estimation.n / years, np.nan)
        annual = Estimate(*pareto_to_gev(p.location, p.scale, p.shape, self._rate), p.shape)
        super().__init__(model, estimation, annual, lone=lone, in_time_order=None)

    @property
    def n_years(self) -> Any:
        return self._each(np.rint(np.nan_to_num(self._years)).astype(np.int64))

    @property
    def parameters(self) -> dict[str, Any]:
        p = self._estimation.estimate
        return {
            "threshold": self._each(self._estimation.axis.sign * p.location),
            "peak_scale": self._each(p.scale),
            "rate": self._each(self._rate),
        }

    def _bounds(self, exceedance: Floats, confidence: float) -> tuple[Floats, Floats]:
        # The table counts time in mean gaps between peaks, in which Pareto's parameters are GEV's.
        e = self._estimation
        rows = e.fitted
        variate = gev.reduced_variate(exceedance) + np.log(self._rate[rows, None])
        per_gap = np.minimum(gev.gumbel_exceedance(variate), 1 - 1e-15)
        known = (e.estimate[rows], e.n[rows], e.moving[rows])
        return simulated_bounds(e.recipe.table, gev.FAMILY, *known, per_gap, confidence)


def fit_peaks(
    peaks: ArrayLike,
    years: ArrayLike,
    distribution: str = "pareto",
    *,
    extreme: str = "max",
    element: str | None = None,
) -> Fit:
    """Fits `pareto` or `exponential` to the largest independent peaks of a record of `years`.

    `peaks` is one series or a batch, as for `fit`. The result's return periods are annual.
    """
    model = model_named(distribution, "peaks")
    axis = Axis(extreme, element, logarithmic=False)
    table, lone = series_table(peaks)
    length = per_series(years, "length of record", len(table))
    if not np.all((np.isfinite(length) & (length > 0)) | np.isnan(table).all(axis=1)):
        raise InputError("The length of a record must be a positive number of years.")
    with np.errstate(all="ignore"):
        return PeaksFit(model, estimated(table, None, RECIPES[model], axis), length, lone=lone)
