"""Return periods as chances."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from returnlevels.core.arrays import Floats
from returnlevels.errors import InputError


def annual_chance(period: ArrayLike) -> Floats:
    """The chance that the level of this return period is passed in any one year."""
    periods = np.asarray(period, float)
    wrong = periods[~(np.isfinite(periods) & (periods > 1))]
    if wrong.size:
        raise InputError(f"A return period must be a number of years above 1, not {wrong[0]:g}.")
    return np.asarray(1 / periods)


def exceedance_chance(period: ArrayLike, years: ArrayLike) -> Any:
    """The chance that the `period`-year level is passed at least once in a life of `years`.

    >>> round(exceedance_chance(100, 30), 2)
    0.26
    """
    life = np.asarray(years, float)
    if not np.all(life >= 0):
        raise InputError("A design life must be a number of years, zero or more.")
    chance = -np.expm1(life * np.log1p(-annual_chance(period)))
    return chance if chance.ndim else float(chance)
