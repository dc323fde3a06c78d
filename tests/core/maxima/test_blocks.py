from datetime import date, timedelta

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from returnlevels.core.maxima.blocks import Blocks

MONTHS = st.integers(1, 12)


@given(st.dates(date(1890, 1, 1), date(2030, 1, 1)), st.integers(0, 900), MONTHS, MONTHS)
@example(date(2000, 6, 1), 0, 1, 12)
@example(date(2000, 1, 1), 366, 1, 12)
@example(date(2000, 9, 1), 30, 6, 3)
def test_blocks_hold_what_the_calendar_puts_in_them(start, days, first_month, months):
    daily = np.random.default_rng(days).integers(-5, 50, days).astype(float)
    by_year = {}
    for index in range(days):
        day = start + timedelta(index)
        if (passed := (day.month - first_month) % 12) < months:
            ends_in = day.year + (day.month - 1 + months - 1 - passed) // 12
            by_year.setdefault(ends_in, []).append(index)

    blocks = Blocks.covering(start, days, first_month, months)
    values, wettest = blocks.maxima(daily)
    assert blocks.years.tolist() == list(by_year)
    assert blocks.sums(daily).tolist() == [sum(daily[held]) for held in by_year.values()]
    assert wettest.tolist() == [max(held, key=daily.__getitem__) for held in by_year.values()]
    assert values.tolist() == daily[wettest].tolist()
