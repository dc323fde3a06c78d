from datetime import date
from math import inf, nan

from returnlevels.core.vocabulary.analysis import Analysis
from returnlevels.core.vocabulary.records import Observations
from returnlevels.results.station_maxima import Problem, take_maxima
from returnlevels.tasks.batch_work import _STATION
from tests.invented import rain, station


def test_a_station_passes_from_task_to_task_unchanged():
    observed = Observations(station("A"), (rain(1, 12),))
    sent = take_maxima(observed, [Analysis()], [], date(2026, 1, 1))
    figures = {"nan": nan, "inf": -inf, "whole": 2.0, "count": 2, "text": "NaN"}
    sent.problems.append(Problem("kind", "Invented.", figures=figures))
    sent.series[0].extremes.values[0] = nan
    assert repr(_STATION.validate_json(_STATION.dump_json((sent,)))) == repr((sent,))
