"""Maxima of fixed and moving windows, and which of them are complete enough to use.

Minima arrive here negated.
"""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from returnlevels.core.maxima.blocks import Blocks, months_of
from returnlevels.core.vocabulary.analysis import MONTHS, Analysis
from returnlevels.core.vocabulary.arrays import Booleans, Floats, Integers

WINDOW_DAYS = 365
PEAK_SEASON_SHARE = 0.8
LONGEST_WET_SEASON = 4
"""Months. Where heavy rain is spread over more, the share of all days is guard enough."""
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Maxima:
    years: Integers
    values: Floats
    days: Integers
    days_present: Floats
    weights: Floats
    """0 for a maximum that is left out."""
    reasons: list[str | None]


def fixed_maxima(
    daily: Floats, coverage: Floats, blocks: Blocks, analysis: Analysis, today: date
) -> Maxima:
    values, days = blocks.maxima(daily)
    present, length = blocks.sums(coverage), blocks.stop - blocks.first
    covered = _at_least(present, analysis.min_coverage * length) & (values > -np.inf)
    ended = blocks.stop <= (today - blocks.start).days

    season = _peak_season(blocks.start, days[covered & ended], values[covered & ended], analysis)
    in_season = np.ones(len(values), bool)
    if season.size:
        # The calendar runs a year past each end, since blocks do.
        calendar = _days_in_months(blocks.start, -366, len(daily) + 366, season)
        running = np.append(0, calendar.cumsum())
        expected = running[blocks.stop + 366] - running[blocks.first + 366]
        seen = blocks.sums(coverage * calendar[366:-366])
        in_season = _at_least(seen, analysis.min_peak_season_coverage * expected)

    used = _with_outstanding(covered & ended & in_season, values, analysis)
    reasons: list[str | None] = [None] * len(values)
    for i in np.flatnonzero(~used):
        if not ended[i]:
            reasons[i] = "not yet ended"
        elif not covered[i]:
            reasons[i] = f"incomplete: {present[i]:.0f} of {length[i]} days"
        else:
            reasons[i] = _lacks(season)
    real = np.flatnonzero(values > -np.inf)
    return Maxima(
        blocks.years[real],
        values[real],
        days[real],
        present[real],
        used[real].astype(float),
        [reasons[i] for i in real],
    )


def moving_maxima(daily: Floats, coverage: Floats, blocks: Blocks, analysis: Analysis) -> Maxima:
    """Each peak that tops a 365-day window. Windows wrap from the record's end to its start."""
    observed = np.flatnonzero(coverage)
    first = observed[0] if observed.size else 0
    span = np.arange(first, max(observed.max(initial=0) + 1, first + WINDOW_DAYS))
    level = np.append(np.fmax(daily, -np.inf), -np.inf).take(span, mode="clip")
    cover = np.append(coverage, 0).take(span, mode="clip")

    by_size = np.argsort(-level, kind="stable")  # so that the earliest day wins a tie
    rank = np.empty_like(by_size)
    rank[by_size] = np.arange(len(span))
    top = by_size[_moving_minimum(rank)]
    values, present = level[top], _moving_sum(cover)
    covered = _at_least(present, analysis.min_coverage * WINDOW_DAYS) & (values > -np.inf)

    season = _peak_season(blocks.start, span[top[covered]], values[covered], analysis)
    usable = covered
    if season.size:
        calendar = _days_in_months(blocks.start, span[0], span[-1] + 1, season)
        expected = analysis.min_peak_season_coverage * calendar[:WINDOW_DAYS].sum()
        usable = covered & _at_least(_moving_sum(cover * calendar), expected)

    used = _with_outstanding(usable, values, analysis)
    peaks = np.unique(top[values > -np.inf])
    weights = np.bincount(top, used, len(span))[peaks] / WINDOW_DAYS
    was_covered = np.bincount(top, covered, len(span))[peaks] > 0
    fullest = np.zeros(len(span))
    np.maximum.at(fullest, top, present)
    reasons = [
        None if weight else _lacks(season) if whole else "incomplete: no full enough window"
        for weight, whole in zip(weights, was_covered, strict=True)
    ]
    years = (np.datetime64(blocks.start) + span[peaks]).astype("M8[Y]").astype(np.int64) + 1970
    return Maxima(years, level[peaks], span[peaks], fullest[peaks], weights, reasons)


def _with_outstanding(usable: Booleans, values: Floats, analysis: Analysis) -> Booleans:
    """A window that falls short still counts if its maximum is among the largest."""
    if not usable.any() or usable.all():
        return usable
    return usable | (values > np.percentile(values[usable], analysis.keep_above_percentile))


def _peak_season(start: date, days: Integers, values: Floats, analysis: Analysis) -> Integers:
    """The fewest months that hold most of the extremes; none where that says nothing."""
    # A year of nothing but zeros has its "extreme" on its first day.
    days = days[values != 0]
    if len(days) < 5:
        return np.empty(0, np.int64)
    counts = np.bincount(months_of(start, days), minlength=12)
    busiest = np.argsort(-counts, kind="stable")
    needed = np.searchsorted(counts[busiest].cumsum(), PEAK_SEASON_SHARE * len(days)) + 1
    if analysis.element == "precipitation" and needed > LONGEST_WET_SEASON:
        return np.empty(0, np.int64)
    return np.sort(busiest[:needed])


def _days_in_months(start: date, first: int, stop: int, months: Integers) -> Booleans:
    day = np.datetime64(start)
    month = np.arange((day + first).astype("M8[M]"), (day + stop).astype("M8[M]") + 2)
    edges = (month.astype("M8[D]") - day).astype(np.int64).clip(first, stop)
    return np.repeat(np.isin(month[:-1].astype(np.int64) % 12, months), np.diff(edges))


def _lacks(season: Integers) -> str:
    return f"incomplete in the months of its extremes: {', '.join(MONTHS[m][:3] for m in season)}"


def _at_least(days: Floats, needed: Any) -> Booleans:
    enough: Booleans = days >= needed - _ROUNDING
    return enough


def _wrapped(daily: NDArray[Any]) -> NDArray[Any]:
    return np.concatenate([daily, daily[: WINDOW_DAYS - 1]])


def _moving_sum(daily: Floats) -> Floats:
    running = np.append(0, _wrapped(daily).cumsum())
    sums: Floats = running[WINDOW_DAYS:] - running[:-WINDOW_DAYS]
    return sums


def _moving_minimum(daily: Integers) -> Integers:
    """Doubles the width of the windows until the next doubling would pass 365 days."""
    smallest, width = _wrapped(daily), 1
    while width < WINDOW_DAYS:
        shift = min(width, WINDOW_DAYS - width)
        smallest, width = np.minimum(smallest[:-shift], smallest[shift:]), width + shift
    return smallest
