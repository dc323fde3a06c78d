"""The peer of the whole job: what an engineer might write with pandas and SciPy."""

import pandas as pd
from scipy import stats


def annual_maxima(path) -> pd.Series:
    columns = [(11, 15), (17, 21)]
    for day in range(31):
        columns += [(21 + 8 * day, 26 + 8 * day), (27 + 8 * day, 28 + 8 * day)]
    table = pd.read_fwf(path, colspecs=columns, header=None)
    rain = table[table[1] == "PRCP"]
    values, flags = rain.iloc[:, 2::2], rain.iloc[:, 3::2]
    good = values.where((values != -9999) & flags.isna().to_numpy())
    return good.max(axis=1).groupby(rain[0]).max() / 10


def levels(path) -> tuple[float, float]:
    maxima = annual_maxima(path).dropna()
    return tuple(law.isf(0.01, *law.fit(maxima)) for law in (stats.gumbel_r, stats.genextreme))
