"""A series from a record of daily or finer values."""

from datetime import date, timedelta

import numpy as np

from returnlevels.core.maxima import totals
from returnlevels.core.maxima.blocks import Blocks
from returnlevels.core.maxima.declustering import decluster
from returnlevels.core.maxima.interval_factor import interval_factor
from returnlevels.core.maxima.series import Extremes, Series
from returnlevels.core.maxima.suspects import doubtful_record, failed_extremes, hidden_extremes
from returnlevels.core.maxima.windows import Maxima, fixed_maxima, moving_maxima
from returnlevels.core.vocabulary.analysis import Analysis
from returnlevels.core.vocabulary.arrays import Floats
from returnlevels.core.vocabulary.durations import MINUTES_A_DAY, Duration
from returnlevels.core.vocabulary.records import Record, unit_of
from returnlevels.core.vocabulary.warnings import Caution


def span_of(record: Record) -> tuple[date | None, date | None]:
    present = ~np.isnan(record.values)
    if not present.any():
        return None, None
    first, last = int(present.argmax()), len(present) - 1 - int(present[::-1].argmax())
    return record.date_of(first), record.date_of(last)


def as_of(record: Record, today: date) -> date:
    """The day by which a window must have ended. A projection's future years all count."""
    ahead = record.values[max(0, (today - record.start).days + 1) * totals.steps_a_day(record) :]
    is_projection = np.count_nonzero(~np.isnan(ahead)) > 60 * totals.steps_a_day(record)
    return date.max if is_projection else today


def series_from_record(
    record: Record,
    duration: Duration,
    analysis: Analysis,
    first_month: int,
    today: date,
    cautions: list[Caution],
) -> Series:
    months, today = len(analysis.season) or 12, as_of(record, today)
    blocks = Blocks.covering(record.start, totals.days_in(record), first_month, months)
    bins = blocks if analysis.bins == "fixed" else None
    daily = totals.daily_extremes(record, duration, analysis.sign, bins)
    coverage = totals.daily_coverage(record, duration, analysis.sign, daily)
    yearly = fixed_maxima(daily, coverage, blocks, analysis, today)
    moving = analysis.window == "moving"
    maxima = moving_maxima(daily, coverage, blocks, analysis) if moving else yearly

    factor = 1.0
    if analysis.is_of_heavy_rain:
        factor = interval_factor(analysis.interval_factor, totals.readings_in(record, duration))
        if bins is not None:
            unbinned = totals.daily_extremes(record, duration, analysis.sign, None)
            factor *= _ratio_of_means(unbinned, daily, blocks, yearly)

    def dates(days: np.ndarray) -> list[date]:
        return (np.datetime64(record.start) + days).tolist()  # type: ignore[no-any-return]

    peaks = _peak_days(daily, blocks, yearly, duration, analysis)
    used = yearly.weights > 0
    suspects = failed_extremes(record, duration, analysis, blocks, daily, maxima)
    suspects += hidden_extremes(record, duration, analysis, blocks, yearly)
    end = record.start + timedelta(int(blocks.stop.max(initial=0)))
    return Series(
        analysis.name,
        str(duration),
        unit_of(record),
        first_month,
        factor,
        *span_of(record),
        extremes=Extremes(
            maxima.years.tolist(),
            (analysis.sign * maxima.values).tolist(),
            list(dates(maxima.days)),
            maxima.days_present.round().astype(int).tolist(),
            maxima.weights.tolist(),
            maxima.reasons,
        ),
        by_year=dict(
            zip(
                yearly.years[used].tolist(),
                (analysis.sign * yearly.values[used]).tolist(),
                strict=True,
            )
        ),
        peaks=dict(zip(dates(peaks), (analysis.sign * daily[peaks]).tolist(), strict=True)),
        suspects=suspects,
        warnings=[
            *cautions,
            *(suspect.warning for suspect in suspects if suspect.warning),
            *doubtful_record(record, duration, maxima),
        ],
        valid_until=end if end > today else None,
    )


def _ratio_of_means(moving: Floats, binned: Floats, blocks: Blocks, yearly: Maxima) -> float:
    """How much fixed bins lose against moving totals, on this record's usable years."""
    used = np.isin(blocks.years, yearly.years[yearly.weights > 0])
    in_bins = blocks.maxima(binned)[0][used].sum()
    return max(1.0, float(blocks.maxima(moving)[0][used].sum() / in_bins)) if in_bins else 1.0


def _peak_days(
    daily: Floats, blocks: Blocks, yearly: Maxima, duration: Duration, analysis: Analysis
) -> np.ndarray:
    if not (any(model.endswith("/peaks") for model in analysis.models) and yearly.weights.any()):
        return np.empty(0, np.int64)
    used = np.isin(blocks.years, yearly.years[yearly.weights > 0])
    in_usable_years = np.full_like(daily, np.nan)
    for first, stop in zip(blocks.first[used].clip(0), blocks.stop[used], strict=True):
        in_usable_years[first:stop] = daily[first:stop]
    # Two totals that share a day are one storm.
    separation = max(analysis.peak_separation_days, duration.minutes // MINUTES_A_DAY + 1)
    count = round(analysis.peaks_per_year * used.sum())
    return np.sort(decluster(in_usable_years, separation, count))
