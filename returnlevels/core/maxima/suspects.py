"""Values that decide a station's extremes, and that may be wrong or wrongly left out."""

from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from returnlevels.core.maxima import totals
from returnlevels.core.maxima.blocks import Blocks
from returnlevels.core.maxima.windows import Maxima
from returnlevels.core.vocabulary.analysis import Analysis
from returnlevels.core.vocabulary.arrays import Floats
from returnlevels.core.vocabulary.durations import MINUTES_A_DAY, Duration
from returnlevels.core.vocabulary.elements import ELEMENTS
from returnlevels.core.vocabulary.records import Accumulation, Record, unit_of
from returnlevels.core.vocabulary.warnings import Caution, Figure, caution
from returnlevels.core.vocabulary.warnings.kind import Severity

# Most values that fail quality control are wrong. But its tests also catch true cloudbursts, and at
# some stations they catch the true extremes year after year.
FAR_PAST_THE_RECORD = 1.25
TOO_MANY_YEARS = 3


@dataclass(frozen=True)
class Suspect:
    kind: str
    figures: dict[str, Figure]
    warning: Caution | None
    """For the design values, if the value would have been the station's record."""


def failed_extremes(
    record: Record,
    duration: Duration,
    analysis: Analysis,
    blocks: Blocks,
    daily: Floats,
    maxima: Maxima,
) -> list[Suspect]:
    """The values that failed quality control and would have set the extreme of their year."""
    if not record.failed:
        return []
    steps, values = np.array(list(record.failed)), np.array(list(record.failed.values()))
    restored = record.values.copy()
    restored[steps] = values
    bins = blocks if analysis.bins == "fixed" else None
    with_failed = replace(record, values=restored)
    would_be, days = blocks.maxima(
        totals.daily_extremes(with_failed, duration, analysis.sign, bins)
    )
    station_record = maxima.values[maxima.weights > 0].max(initial=-np.inf)
    failed_days = steps // totals.steps_a_day(record)

    suspects: list[Suspect] = []
    beyond: dict[int, tuple[float, dict[str, Figure]]] = {}
    # Totals are rounded to ten digits, so they differ that little for no reason.
    for block in np.flatnonzero(would_be.round(4) > blocks.maxima(daily)[0].round(4)):
        within = np.flatnonzero(_is_within(failed_days, days[block], duration))
        if not within.size:
            continue
        culprit = within[(analysis.sign * values[within]).argmax()]
        day = record.start + timedelta(int(failed_days[culprit]))
        fact: dict[str, Figure] = {
            "day": str(day),
            "value": float(values[culprit]),
            "unit": unit_of(record),
        }
        can_be = ELEMENTS[record.element].can_be(values[culprit], record.step.minutes)
        if can_be and would_be[block] > station_record:
            beyond[len(suspects)] = would_be[block], dict(fact)
        fact |= {
            "duration": str(duration),
            "extreme": analysis.extreme,
            "year": int(blocks.years[block]),
        }
        suspects.append(Suspect("failed_quality_control", fact, None))
    if beyond:
        first = max(beyond, key=lambda index: beyond[index][0])
        largest, fact = beyond[first]
        is_storm = analysis.is_of_heavy_rain and largest > FAR_PAST_THE_RECORD * station_record
        severity: Severity = "check" if is_storm or len(beyond) >= TOO_MANY_YEARS else "note"
        warning = caution("failed_record", severity, **fact)
        suspects[first] = replace(suspects[first], warning=warning)
    return suspects


def hidden_extremes(
    record: Record, duration: Duration, analysis: Analysis, blocks: Blocks, yearly: Maxima
) -> list[Suspect]:
    """For each year, the longer total that, however it fell, held most beyond its maximum."""
    if analysis.extreme == "min":
        return []
    per_day, steps = totals.steps_a_day(record), duration.minutes // record.step.minutes
    # Spans with fixed edges can cut a total into one piece more.
    has_edges = (analysis.bins == "fixed" or (per_day > 1 and not duration.any_start)) and steps > 1
    used = yearly.weights > 0
    maximum_of = dict(zip(yearly.years[used].tolist(), yearly.values[used].tolist(), strict=True))

    def least(total: Accumulation) -> float:
        return total.value / (-(-total.steps // steps) + has_edges)

    unit, by_year = unit_of(record), {}
    lowest = min(maximum_of.values(), default=np.inf)
    large = (t for t in record.accumulations if t.steps > steps and least(t) > lowest)
    for total in sorted(large, key=least):
        first, last = (total.last_step - total.steps + 1) // per_day, total.last_step // per_day
        for year in blocks.years[(blocks.first <= first) & (last < blocks.stop)].tolist():
            if least(total) > maximum_of.get(year, np.inf) + 1e-4:
                fact: dict[str, Figure] = {
                    "total": float(total.value),
                    "first": str(record.start + timedelta(first)),
                    "last": str(record.start + timedelta(last)),
                    "least": float(f"{least(total):.4g}"),
                    "unit": unit,
                    "duration": str(duration),
                }
                is_record = least(total) > max(maximum_of.values())
                warning = caution("hidden_record", None, **fact) if is_record else None
                by_year[year] = Suspect("hidden_in_total", fact | {"year": year}, warning)
    return [by_year[year] for year in sorted(by_year)]


def doubtful_record(record: Record, duration: Duration, maxima: Maxima) -> list[Caution]:
    """A warning if the station's record rests on a value that its source marks as doubtful."""
    used = maxima.weights > 0
    if not used.any():
        return []
    day = maxima.days[used][maxima.values[used].argmax()]
    if not _is_within(record.doubtful // totals.steps_a_day(record), day, duration).any():
        return []
    return [caution("flagged_record", day=str(record.start + timedelta(int(day))))]


def _is_within(days: np.ndarray, last_day: int, duration: Duration) -> np.ndarray:
    days_touched = -(-duration.minutes // MINUTES_A_DAY) + duration.any_start
    return (days <= last_day) & (days > last_day - days_touched)
