"""From one station's observations to the samples that an analysis asks for."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from returnlevels.core import totals
from returnlevels.core.analysis import MONTHS, Analysis
from returnlevels.core.arrays import Floats
from returnlevels.core.blocks import Blocks
from returnlevels.core.durations import DAY, MINUTES_A_DAY, PEAK, Duration
from returnlevels.core.elements import ELEMENTS
from returnlevels.core.interval_factor import interval_factor
from returnlevels.core.peaks import decluster
from returnlevels.core.records import Observations, Record, ReportedMaxima
from returnlevels.core.suspects import Suspect, doubtful_record, failed_extremes
from returnlevels.core.windows import Maxima, fixed_maxima, moving_maxima


@dataclass(frozen=True)
class Extremes:
    """The columns of a sample, as lists so that they can be stored as JSON."""

    years: list[int]
    values: list[float]
    dates: list[date | None]
    days_present: list[int | None]
    weights: list[float]
    reasons: list[str | None]


@dataclass(frozen=True)
class Series:
    analysis: str
    duration: str
    unit: str
    first_month: int
    interval_factor: float
    first_date: date | None
    last_date: date | None
    extremes: Extremes
    by_year: dict[int, float]
    """The usable fixed windows, to test for trend. Empty if the order of the years is unknown."""
    peaks: dict[date, float] = field(default_factory=dict)
    suspects: list[Suspect] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    valid_until: date | None = None
    """The day on which a window ends that is still open."""

    @property
    def n_years(self) -> int:
        return round(sum(self.extremes.weights))


@dataclass(frozen=True)
class Absent:
    """Why there is no series."""

    message: str


def extract(observed: Observations, analysis: Analysis, today: date) -> Iterator[Series | Absent]:
    record = next((r for r in observed.records if r.element == analysis.element), None)
    held = [maxima for maxima in observed.maxima if maxima.element == analysis.element]
    asked = list(map(Duration.parse, analysis.durations))
    is_flood = analysis.element == "discharge" and analysis.extreme == "max"
    unstated = asked[0] if asked else PEAK if is_flood else DAY
    reported = {
        maxima.duration or unstated: maxima
        for maxima in held
        if _can_stand_in(maxima, analysis) and (maxima.duration or len(asked) < 2)
    }
    if record is None and not reported:
        yield Absent(_why_nothing(observed, analysis, held))
        return
    for duration in asked or sorted(reported) or [DAY]:
        cautions = [
            caution.message
            for caution in observed.cautions
            if caution.element == analysis.element and caution.duration in (None, duration)
        ]
        if is_flood and duration == DAY:
            cautions.append("These are daily mean flows, which are lower than flood peaks.")
        if duration in reported:
            yield _from_reported(reported[duration], duration, analysis, cautions)
        elif record is None:
            there = ", ".join(map(str, sorted(reported)))
            yield Absent(f"There are no annual values for {duration}, only for {there}.")
        elif reason := totals.why_unfit(record, duration):
            yield Absent(reason)
        else:
            first_month = analysis.year_start(observed.station.latitude)
            yield _from_record(record, duration, analysis, first_month, today, cautions)


def span_of(record: Record) -> tuple[date | None, date | None]:
    present = ~np.isnan(record.values)
    if not present.any():
        return None, None
    first, last = int(present.argmax()), len(present) - 1 - int(present[::-1].argmax())
    per_day = totals.steps_a_day(record)
    return record.start + timedelta(first // per_day), record.start + timedelta(last // per_day)


def _from_record(
    record: Record,
    duration: Duration,
    analysis: Analysis,
    first_month: int,
    today: date,
    cautions: list[str],
) -> Series:
    months = len(analysis.season) or 12
    blocks = Blocks.covering(record.start, totals.days_in(record), first_month, months)
    bins = blocks if analysis.bins == "fixed" else None
    daily = totals.daily_extremes(record, duration, analysis.sign, bins)
    coverage = totals.daily_coverage(record, duration, analysis.sign, daily)
    yearly = fixed_maxima(daily, coverage, blocks, analysis, today)
    moving = analysis.window == "moving"
    maxima = moving_maxima(daily, coverage, blocks, analysis) if moving else yearly

    factor = 1.0
    if _is_heavy_rain(analysis):
        factor = interval_factor(analysis.interval_factor, totals.readings_in(record, duration))
        if bins is not None:
            unbinned = totals.daily_extremes(record, duration, analysis.sign, None)
            factor *= _ratio_of_means(unbinned, daily, blocks, yearly)

    def dates(days: np.ndarray) -> list[date]:
        return (np.datetime64(record.start) + days).tolist()  # type: ignore[no-any-return]

    peaks = _peak_days(daily, blocks, yearly, duration, analysis)
    used = yearly.weights > 0
    unit = _unit(record)
    suspects = failed_extremes(record, duration, analysis, blocks, daily, maxima, unit)
    end = record.start + timedelta(int(blocks.stop.max(initial=0)))
    return Series(
        analysis.name,
        str(duration),
        unit,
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
    used = np.isin(blocks.years, yearly.years[yearly.weights > 0])
    if not (used.any() and any(model.endswith("/peaks") for model in analysis.models)):
        return np.empty(0, np.int64)
    in_usable_years = np.full_like(daily, np.nan)
    for first, stop in zip(blocks.first[used].clip(0), blocks.stop[used], strict=True):
        in_usable_years[first:stop] = daily[first:stop]
    # Two totals that share a day are one storm.
    separation = max(analysis.peak_separation_days, duration.minutes // MINUTES_A_DAY + 1)
    count = round(analysis.peaks_per_year * used.sum())
    return np.sort(decluster(in_usable_years, separation, count))


def _can_stand_in(maxima: ReportedMaxima, analysis: Analysis) -> bool:
    """Annual values cannot be taken anew, and flood peaks and storm bursts are never minima."""
    only_maxima = maxima.duration is not None and maxima.duration.any_start
    as_given = analysis.window == "fixed" and not analysis.season and analysis.bins == "moving"
    return as_given and not (only_maxima and analysis.extreme == "min")


def _from_reported(
    maxima: ReportedMaxima, duration: Duration, analysis: Analysis, cautions: list[str]
) -> Series:
    years = maxima.years
    asked_for = isinstance(analysis.interval_factor, float) and not duration.any_start
    factor = 1.0
    if _is_heavy_rain(analysis) and (maxima.needs_interval_factor or asked_for):
        readings = max(1, duration.minutes // MINUTES_A_DAY)
        factor = interval_factor(analysis.interval_factor, readings)
    warnings = list(cautions)
    if analysis.extreme == "min":
        warnings.append("The source holds one value a year, which is taken to be the minimum.")
    if analysis.first_month not in (None, maxima.first_month):
        start = MONTHS[maxima.first_month - 1]
        warnings.append(f"The source holds one value a year, so its years still start in {start}.")
    days = [year.day for year in years if year.day]
    return Series(
        analysis.name,
        str(duration),
        _unit(maxima),
        maxima.first_month,
        factor,
        min(days, default=None),
        max(days, default=None),
        extremes=Extremes(
            [year.year for year in years],
            [year.value for year in years],
            [year.day for year in years],
            [None] * len(years),
            [0.0 if year.left_out else 1.0 for year in years],
            [year.left_out for year in years],
        ),
        by_year={year.year: year.value for year in years if maxima.dated and not year.left_out},
        warnings=warnings,
    )


def _why_nothing(observed: Observations, analysis: Analysis, held: list[ReportedMaxima]) -> str:
    if len(analysis.durations) > 1 and any(maxima.duration is None for maxima in held):
        return "The source holds one value a year, so it cannot give several durations."
    if held:
        return "The source holds only annual maxima; this analysis needs the record behind them."
    others = sorted({r.element for r in observed.records} | {m.element for m in observed.maxima})
    there = f", only of {' and '.join(others)}" if others else ""
    return f"There are no values of {analysis.element}{there}."


def _is_heavy_rain(analysis: Analysis) -> bool:
    return analysis.element == "precipitation" and analysis.extreme == "max"


def _unit(source: Record | ReportedMaxima) -> str:
    return ELEMENTS[source.element].unit if source.unit is None else source.unit
