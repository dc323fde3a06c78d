"""ECCC and USGS from end to end. Stations are invented, except in the tests that take `shared`."""

from datetime import date
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from returnlevels.core.analysis import Analysis
from returnlevels.results import analyse
from returnlevels.sources.eccc import idf_file
from tests.servers.eccc import EcccServer
from tests.servers.ogc import WEB_PAGE, Reply
from tests.servers.usgs import UsgsServer
from tests.sources.eccc.printed import DURATIONS, IDF_FILES, digits, idf_text, printed

CFS = 0.3048**3
KEY = "invented-key-0123"
RIVER, NEW_GAUGE, OLD_GAUGE = "USGS-01234567", "701X001", "7010002"
ANALYSES = {
    "rain": {"models": ["ev1/moments"]},
    "floods": {"element": "discharge", "models": ["ev1/moments"]},
    "droughts": {"element": "discharge", "extreme": "min", "durations": ["7d"]},
}


def as_eccc_does(text, periods):
    """Levels by duration and period, and curves by period."""
    analysis = Analysis(models=["ev1/moments"], interval="eccc", return_periods=periods)
    tables = analyse([idf_file.read(text)], [analysis])
    levels, curves = (
        tables[name].to_pandas().query("distribution == 'ev1' and method == 'moments'")
        for name in ("return_levels", "idf_curves")
    )
    levels = levels.sort_values("return_period")
    return dict(list(levels.groupby("duration"))), curves.sort_values("return_period")


@pytest.mark.parametrize("name", IDF_FILES)
def test_tables_2a_2b_and_3_follow_from_table_1_to_the_printed_digits(shared, name):
    text = idf_text(shared, name)
    tables = printed(text)
    levels, curves = as_eccc_does(text, tables.periods)
    rows = [levels[duration] for duration in DURATIONS]
    assert [digits(row.level) for row in rows] == tables.depths
    assert [digits(row.level / row.duration_hours) for row in rows] == tables.rates
    for margin in ("(upper - level) / duration_hours", "(level - lower) / duration_hours"):
        assert [digits(row.eval(margin)) for row in rows] == tables.half_widths
    assert digits(curves.coefficient) == tables.coefficients
    assert digits(curves.exponent, 3) == tables.exponents


def test_an_invented_idf_file_gives_the_levels_and_curve_worked_by_hand():
    # 1 h holds 10, 12 … 30: mean 20, deviation 6.6332. 4 h holds twice as much, so B = −½.
    text = "\n".join(
        [
            "Short Duration Rainfall Intensity-Duration-Frequency Data",
            "INVENTED MB 501X001",
            "Table 1 : Annual Maximum (mm)",
            "Year 1 h 4 h",
            *(f"{1990 + i} {10 + 2 * i} {20 + 4 * i}" for i in range(11)),
            "# Yrs. 11 11",
        ]
    )
    levels, curves = as_eccc_does(text, [100])
    level, half_width = 20 + 3.1367 * 6.6332, 1.96 * 2 * 3.9241
    assert levels["1h"][["level", "upper", "interval_factor"]].to_numpy()[0] == pytest.approx(
        [level, level + half_width, 1], rel=1e-4
    )
    assert curves[["coefficient", "exponent"]].to_numpy()[0] == pytest.approx([level, -0.5], 1e-4)


@pytest.fixture
def agencies(monkeypatch):
    """Twelve years of rain under two ids, and of a river that nearly dries up."""
    monkeypatch.setenv("API_USGS_PAT", KEY)
    random = np.random.default_rng(5)
    days = pd.date_range("2000-01-01", "2011-12-31")
    rain = pd.Series(random.gamma(0.4, 12, len(days)).round(1), days)
    flows = pd.Series(random.lognormal(4, 0.3, len(days)).round(), days.shift(-92))
    for year, low in enumerate([0, 30, 1, 0, 22, 3, 35, 0, 9, 28, 2, 15], 2000):
        flows[f"{year}-08-10" : f"{year}-08-20"] = low
    peaks = dict(enumerate(random.gumbel(900, 300, 12).round(), 2000))

    with EcccServer() as eccc, UsgsServer() as usgs:
        eccc.largest_page = usgs.largest_page = 1500
        eccc.add_station(NEW_GAUGE)
        eccc.add_station(OLD_GAUGE, latitude=47.3)
        eccc.add_rain(OLD_GAUGE, date(2000, 1, 1), [*rain[:"2005"], 500])
        later = rain["2006":].tolist()
        later[100:102] = (0, "C"), (400, "A")
        rain["2006-04-11":"2006-04-12"] = np.nan
        eccc.add_rain(NEW_GAUGE, date(2006, 1, 1), later)
        usgs.add_site(RIVER)
        usgs.add_flows(RIVER, date(1999, 10, 1), flows)
        usgs.add_peak(RIVER, "1913-01-01", 50_000, "HISTORIC", "MONTHUNKNOWN")
        for year, cfs in peaks.items():
            usgs.add_peak(RIVER, f"{year - 1}-11-20", cfs, "REGULATED")
        settings = {
            "eccc": {"url": eccc.url, "stations": [[NEW_GAUGE, OLD_GAUGE]]},
            "usgs": {"url": usgs.url, "stations": ["01234567"], "daily_stations": [RIVER]},
            "analyses": ANALYSES,
        }
        yield SimpleNamespace(
            eccc=eccc, usgs=usgs, settings=settings, rain=rain, flows=flows, peaks=peaks
        )


def test_a_night_publishes_joined_rain_floods_and_low_flows(agencies, publish, query, out):
    assert publish(**agencies.settings).complete

    def fitted(analysis):
        return dict(
            query("SELECT year, value FROM annual_maxima WHERE used AND analysis = ?", analysis)
        )

    def warnings(analysis):
        return str(query("SELECT warnings FROM design_values WHERE analysis = ?", analysis))

    rain, weekly = agencies.rain, agencies.flows.rolling(7).mean()
    assert fitted("rain") == pytest.approx(rain.groupby(rain.index.year).max().to_dict())
    assert "56 km away" in warnings("rain")

    peaks = np.array(list(agencies.peaks.values())) * CFS
    assert fitted("floods") == pytest.approx(dict(zip(agencies.peaks, peaks, strict=True)))
    assert query("SELECT duration, used, reason FROM annual_maxima WHERE year = 1913") == [
        ("peak", False, "historic peak")
    ]
    assert query(
        "SELECT level FROM return_levels WHERE analysis = 'floods' AND return_period = 100 "
        "AND distribution = 'ev1' AND method = 'moments'"
    ) == [(pytest.approx(peaks.mean() + 3.1367 * peaks.std(ddof=1), rel=1e-4),)]
    assert "2000–2011 as regulated" in warnings("floods")

    lows = weekly.groupby(weekly.index.year + (weekly.index.month > 9)).min() * CFS
    assert fitted("droughts") == pytest.approx(lows.to_dict(), abs=1e-6)
    assert query(
        "SELECT min(least(level, lower, upper)), max(level) > 0 FROM return_levels "
        "WHERE analysis = 'droughts'"
    ) == [(0, True)]
    assert query("SELECT min(design_lower) FROM design_values WHERE analysis = 'droughts'") == [
        (0,)
    ]

    assert {request.headers["X-Api-Key"] for request in agencies.usgs.requests} == {KEY}
    assert not any("X-Api-Key" in request.headers for request in agencies.eccc.requests)
    # Parquet is compressed, so the tables are also searched as text.
    assert KEY not in str([query(f"FROM {name}") for (name,) in query("SHOW TABLES")])
    assert not any(KEY.encode() in path.read_bytes() for path in out.rglob("*") if path.is_file())


def test_later_nights_parse_nothing_unchanged_and_outlast_faults(agencies, publish, query):
    settings = agencies.settings | {
        "analyses": {name: ANALYSES[name] for name in ("rain", "floods")}
    }
    levels = "SELECT station_id, return_period, design_level FROM design_values ORDER BY ALL"
    publish(**settings)
    first = query(levels)
    assert {row[0] for row in first} == {RIVER, NEW_GAUGE}

    agencies.usgs.order = 1
    assert "(0 read anew, 0 stale" in publish(**settings).lines[0]

    limit = Reply(429, headers={"Retry-After": 3600})
    agencies.usgs.tamper = lambda request, page: limit if "cursor" in request.query else None
    agencies.eccc.tamper = lambda request, page: (
        WEB_PAGE if request.query["offset"] != "0" else None
    )
    assert not publish(**settings).complete
    assert query(levels) == first
    stale = dict(query("SELECT station_id, message FROM problems WHERE kind = 'stale'"))
    assert "429" in stale[RIVER]
    assert "web page" in stale[NEW_GAUGE]
