"""Totals and means over a duration, reduced to the most extreme one that ends on each day."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from returnlevels.core.maxima.blocks import Blocks
from returnlevels.core.vocabulary.arrays import Floats, Integers
from returnlevels.core.vocabulary.durations import MINUTES_A_DAY, Duration
from returnlevels.core.vocabulary.elements import ELEMENTS
from returnlevels.core.vocabulary.records import Accumulation, Record


def steps_a_day(record: Record) -> int:
    return MINUTES_A_DAY // record.step.minutes


def days_in(record: Record) -> int:
    """Real days, whatever the record's calendar."""
    own = -(-len(record.values) // steps_a_day(record))
    return int(record.real_days(np.asarray(own - 1))) + 1


def real_days_of(record: Record) -> Integers:
    """For each day of the record's own calendar, the real one that stands for it."""
    return record.real_days(np.arange(-(-len(record.values) // steps_a_day(record))))


def lengths_of_days(record: Record) -> Floats:
    """The real days that each day stands for, so that a model's whole month is a whole month."""
    real = record.real_days(np.arange(len(real_days_of(record)) + 3))
    _, first, which, count = np.unique(real, True, True, True)
    lengths: Floats = (np.diff(real[first], append=real[-1] + 1) / count)[which][:-3]
    return lengths


def readings_in(record: Record, duration: Duration) -> int:
    """How many readings of the gauge make up the duration."""
    return duration.minutes // (record.step.minutes if duration.any_start else MINUTES_A_DAY)


def why_unfit(record: Record, duration: Duration) -> str | None:
    """Why this record cannot give values of this duration, if it cannot."""
    step = record.step
    if duration.minutes < step.minutes:
        return f"The duration {duration} is shorter than the record's time step of {step}."
    if duration.minutes % step.minutes:
        return f"The duration {duration} is not a multiple of the record's time step of {step}."
    if duration.any_start and not step.any_start:
        days = Duration(duration.minutes, any_start=False)
        return f"A daily record cannot give {duration}, which may start at any hour: use {days}."
    return None


def daily_coverage(record: Record, duration: Duration, sign: int, extremes: Floats) -> Floats:
    """The share of each day that has values, or lies within a total that the duration holds.

    Where every step is needed, a day counts only if it lies in a span that has them all: scattered
    gaps can otherwise leave a winter with most of its days and none of its 30-day means.
    """
    if record.calendar != "standard":
        own = replace(record, calendar="standard")
        share = daily_coverage(own, duration, sign, daily_extremes(own, duration, sign, None))
        return np.asarray(np.bincount(real_days_of(record), share * lengths_of_days(record)), float)
    steps = duration.minutes // record.step.minutes
    present = ~np.isnan(record.values)
    for total in _held(record, steps):
        present[max(0, total.last_step - total.steps + 1) : total.last_step + 1] = True
    is_daily = steps_a_day(record) == 1
    share = present.astype(float) if is_daily else _by_day(present, record, 0).mean(axis=1)
    if steps > 1 and not _gaps_count_as_zero(record, sign):
        days = np.arange(len(share))
        reach = -(-duration.minutes // MINUTES_A_DAY)
        share *= _sums(np.isfinite(extremes).astype(float), days, days + reach) > 0
    return share


def daily_extremes(record: Record, duration: Duration, sign: int, bins: Blocks | None) -> Floats:
    """The largest `sign` × total or mean that ends on each day, or NaN.

    The totals move, unless `bins` gives the blocks from whose starts fixed bins are counted.
    """
    if record.calendar != "standard":
        return _on_real_days(record, duration, sign, bins)
    steps = duration.minutes // record.step.minutes
    per_day = steps_a_day(record)
    if steps == 1:
        ending = record.values
    elif per_day > 1 and bins is None and not _held(record, steps):
        return _moving_extremes(record, steps, 1 if duration.any_start else per_day, sign)
    else:
        reading = 1 if duration.any_start else per_day
        size = days_in(record) * per_day
        if bins is None:
            stop = np.arange(reading, size + 1, reading)
            first, fresh = stop - steps, stop - reading
        else:
            first, stop = _bins(bins, steps, per_day, size)
            fresh = first
        ending = np.full(size, np.nan)
        ending[stop - 1] = _aggregate(record, first, fresh, stop, steps, sign)
    if per_day == 1:
        return sign * ending
    return _most_extreme(_by_day(ending, record, np.nan), sign)


def _moving_extremes(record: Record, steps: int, reading: int, sign: int) -> Floats:
    """What `_aggregate` gives for moving spans, but quickly enough for a long record.

    Evenly spaced spans need no lists of their ends, and only each day's extreme is rounded.
    """
    by_day = _by_day(record.values, record, np.nan)
    absent = np.isnan(by_day).ravel()
    running = np.zeros(steps + by_day.size)
    np.copyto(running[steps:], by_day.ravel(), where=~absent)
    np.cumsum(running, out=running)
    amount = running[steps + reading - 1 :: reading] - running[reading - 1 : -steps : reading]
    del running
    decimals = _decimals(max(amount.max(), -amount.min()))
    if _gaps_count_as_zero(record, sign):
        amount[absent if reading == 1 else absent.reshape(-1, reading).all(axis=1)] = np.nan
    else:
        gaps = np.concatenate([np.ones(steps, bool), absent]).cumsum(dtype=np.int32)
        amount[gaps[steps + reading - 1 :: reading] > gaps[reading - 1 : -steps : reading]] = np.nan
    extremes = _most_extreme(amount.reshape(len(by_day), -1), sign).round(decimals)
    return extremes / (1 if ELEMENTS[record.element].is_total else steps)


def _most_extreme(by_day: Floats, sign: int) -> Floats:
    extremes: Floats = sign * (np.fmax if sign > 0 else np.fmin).reduce(by_day, axis=1)
    return extremes


def _on_real_days(record: Record, duration: Duration, sign: int, bins: Blocks | None) -> Floats:
    """The totals run over a model's own days, and only then get their real dates."""
    if bins is not None:
        around = record.real_days(np.arange(-400, len(real_days_of(record)) + 400))
        first, stop = np.searchsorted(around, [bins.first, bins.stop]) - 400
        bins = replace(bins, first=first, stop=stop)
    own = daily_extremes(replace(record, calendar="standard"), duration, sign, bins)
    extremes = np.full(days_in(record), np.nan)
    np.fmax.at(extremes, real_days_of(record), own)
    return extremes


def _aggregate(
    record: Record, first: Integers, fresh: Integers, stop: Integers, steps: int, sign: int
) -> Floats:
    """Totals or means of the spans `first:stop` that have a value in `fresh:stop`.

    A moving total with nothing new in it only repeats a storm from the days before.
    """
    values = np.nan_to_num(record.values)
    present = ~np.isnan(record.values)
    amount, count = _sums(values, first, stop), _sums(present.astype(float), first, stop)
    if held := _held(record, steps):
        starts = np.array([total.last_step - total.steps + 1 for total in held])
        stops = np.array([total.last_step + 1 for total in held])
        # Steps within a total that have values of their own must not count twice.
        rest = np.array([total.value for total in held]) - _sums(values, starts, stops)
        gaps = stops - starts - _sums(present.astype(float), starts, stops)
        inside = np.searchsorted(starts, first), np.searchsorted(stops, stop, side="right")
        amount += _sums(np.maximum(rest, 0), *inside)
        count += _sums(gaps, *inside)
        present[stops - 1] = True

    is_total = ELEMENTS[record.element].is_total
    if _gaps_count_as_zero(record, sign):
        valid = (count > 0) & (_sums(present.astype(float), fresh, stop) > 0)
    else:
        valid = count == steps
    decimals = _decimals(np.abs(amount).max(initial=0))
    return np.where(valid, amount.round(decimals) / (1 if is_total else steps), np.nan)


def _decimals(largest: float) -> int:
    """Running sums leave noise in the last digits, which would break ties at random."""
    return 9 - int(np.ceil(np.log10(largest or 1)))


def _gaps_count_as_zero(record: Record, sign: int) -> bool:
    return ELEMENTS[record.element].is_total and sign > 0


def _sums(values: Floats, first: Integers, stop: Integers) -> Floats:
    running = np.concatenate([[0.0], values.cumsum()])
    before, after = (running.take(i, mode="clip") for i in (first, np.maximum(first, stop)))
    sums: Floats = after - before
    return sums


def _held(record: Record, steps: int) -> list[Accumulation]:
    """The totals that fit in `steps`, in order, without any that overlaps the one before."""
    held, taken_until = [], -np.inf
    for total in sorted(record.accumulations, key=lambda total: total.last_step):
        if total.last_step - total.steps >= taken_until:
            taken_until = total.last_step
            if 1 < total.steps <= steps:
                held.append(total)
    return held


def _bins(blocks: Blocks, steps: int, per_day: int, size: int) -> tuple[Integers, Integers]:
    """The last bin of a block stops with the block."""
    first = blocks.first[:, None] * per_day + np.arange(0, 366 * per_day, steps)
    stop = np.minimum(first + steps, np.minimum(blocks.stop[:, None] * per_day, size))
    real = (stop > first) & (stop > 0)
    return first[real], stop[real]


def _by_day(values: NDArray[Any], record: Record, fill: float) -> NDArray[Any]:
    missing = -len(values) % steps_a_day(record)
    whole = np.pad(values, (0, missing), constant_values=fill) if missing else values
    return whole.reshape(-1, steps_a_day(record))
