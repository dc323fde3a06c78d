"""Nights of asking USGS and ECCC, against imitations of them. The stations are invented."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import count

import pytest

from returnlevels.settings.model import Settings
from returnlevels.sources.eccc import feed as eccc
from returnlevels.sources.transport import Client
from returnlevels.sources.usgs import feed as usgs
from returnlevels.sources.usgs import gathering
from returnlevels.tasks import refreshing
from returnlevels.tasks.job import Job
from tests.servers.eccc import EcccServer
from tests.servers.ogc import Reply
from tests.servers.usgs import UsgsServer

FIRST_NIGHT = date(2020, 1, 1)
START = FIRST_NIGHT - timedelta(200)
SITES = [f"USGS-{number:08d}" for number in range(120)]
ANALYSES = {"rain": {}, "flow": {"element": "discharge"}}


@pytest.fixture
def night(tmp_path, monkeypatch):
    """Runs night `number`. Returns the job, and what went wrong by station."""
    monkeypatch.delenv("API_USGS_PAT", raising=False)
    works = count()

    def run(number, **given):
        today = FIRST_NIGHT + timedelta(number)
        monkeypatch.setattr(refreshing, "utc_now", lambda: datetime.combine(today, time()))
        settings = Settings(out=tmp_path, analyses=ANALYSES, download={"retries": 0}, **given)
        job = Job(settings, tmp_path / f"work-{next(works)}", today)
        job.work.mkdir()
        job.cache.prepare()
        job.start()
        feeds = [*eccc.feeds(settings.eccc), *usgs.feeds(settings.usgs)]
        errors = {feed.station.station_id: refreshing.refresh(feed, job).error for feed in feeds}
        return job, {name: str(error) for name, error in errors.items() if error}

    return run


class Agency:
    """One station of either service, with a value for each of 200 days."""

    def __init__(self, server, night):
        self.server, self._night = server, night
        if isinstance(server, UsgsServer):
            server.add_site(SITES[0])
            self.add = lambda day, values: server.add_flows(SITES[0], day, values)
            self._source, self._own = usgs, ("usgs", {"daily_stations": SITES[:1]})
            self._daily, self._column, self.filter = "daily", "value", "time"
        else:
            server.add_station("701X001")
            self.add = lambda day, values: server.add_rain("701X001", day, values)
            self._source, self._own = eccc, ("eccc", {"stations": ["701X001"]})
            self._daily, self._column = "climate-daily", "TOTAL_PRECIPITATION"
            self.filter = "datetime"
        self.add(START, range(200))
        self.rows = server.features[self._daily]

    def revise(self, day):
        self.rows[day]["properties"][self._column] = "777"

    def night(self, number, **options):
        """How it was asked, and whether the copy then equals a whole one."""
        name, stations = self._own
        self.server.requests.clear()
        job, errors = self._night(number, **{name: {"url": self.server.url, **stations, **options}})
        assert errors == {}
        asked = [
            "recent" if self.filter in r.query else "all" for r in self.server.asked(self._daily)
        ]
        (feed,) = self._source.feeds(getattr(job.settings, name))
        self.cache, self.key = job.cache, feed.key
        return asked, job.cache.copy(feed.key).body() == feed.download(Client(), None).body


@pytest.fixture(params=[UsgsServer, EcccServer])
def agency(request, night):
    with request.param() as server:
        agency = Agency(server, night)
        assert agency.night(0) == (["all"], True)
        yield agency


def test_new_days_and_recent_revisions_arrive_without_a_whole_copy(agency):
    agency.add(FIRST_NIGHT, [5, 6])
    agency.revise(110)  # 90 days before the whole copy
    assert agency.night(2) == (["recent"], True)


def test_an_old_revision_arrives_with_the_next_whole_copy(agency):
    agency.revise(109)
    assert agency.night(29) == (["recent"], False)
    asked, is_whole = agency.night(30)
    assert (asked[-1], is_whole) == ("all", True)
    assert agency.night(31) == (["recent"], True)
    assert agency.night(31, whole_copy_days=0) == (["all"], True)


def test_a_withdrawn_day_is_confirmed_by_a_whole_copy(agency):
    del agency.rows[150]
    assert agency.night(1) == (["recent", "all"], True)


@pytest.mark.parametrize("fault", [Reply(400), Reply(body=b'{"features": []}')])
def test_a_service_that_cannot_give_recent_days_is_read_in_full(agency, fault):
    agency.add(FIRST_NIGHT, [5])
    agency.server.tamper = lambda request, page: fault if agency.filter in request.query else None
    assert agency.night(1) == (["recent", "all"], True)


def test_a_copy_of_unknown_age_or_from_the_future_is_read_in_full(agency):
    kept = agency.cache.copy(agency.key)
    agency.cache.keep_copy(agency.key, replace(kept, validators=None))
    assert agency.night(5) == (["all"], True)
    assert agency.night(6) == (["recent"], True)
    assert agency.night(1) == (["all"], True)


@pytest.fixture
def rivers():
    with UsgsServer() as server:
        for number, site in enumerate(SITES):
            server.add_site(site)
            server.add_peak(site, "2010-03-04", 100 + number)
            server.add_flows(site, FIRST_NIGHT - timedelta(2), [number, 1])
        yield server


def allow(server, requests):
    server.requests.clear()
    over = Reply(429, headers={"Retry-After": 3600})
    server.tamper = lambda request, page: over if len(server.requests) > requests else None


def test_120_sites_keep_within_the_hourly_limit_and_each_gets_its_own_rows(rivers, night):
    settings = {"url": rivers.url, "stations": SITES, "daily_stations": SITES}
    for number, requests in ((0, 2 + 2 + 30), (1, 2 + 2 + 2)):
        allow(rivers, 50)
        job, errors = night(number, usgs=settings)
        assert (errors, len(rivers.requests)) == ({}, requests)
    for number, feed in enumerate(usgs.feeds(job.settings.usgs)):
        copy = gathering.COPY.validate_json(job.cache.copy(feed.key).body())
        assert [row.value for row in copy.peaks + copy.daily] == [100 + number, number, 1]


def test_the_stalest_sites_go_first_so_none_starves(rivers, night, monkeypatch):
    monkeypatch.setattr(gathering, "SITES_A_QUERY", 2)
    served = []
    for number in range(5):
        allow(rivers, 2)
        _, errors = night(number, usgs={"url": rivers.url, "stations": SITES[:6]})
        assert all("API_USGS_PAT" in error for error in errors.values())
        served.append([i for i, site in enumerate(SITES[:6]) if site not in errors])
    assert served == [[0, 1], [2, 3], [4, 5], [0, 1], [2, 3]]


def test_a_whole_copy_that_is_due_may_wait_but_not_for_ever(rivers, night):
    settings = {"url": rivers.url, "daily_stations": SITES[:8]}
    night(0, usgs=settings)
    allow(rivers, 3)
    assert night(30, usgs=settings)[1] == {}
    allow(rivers, 2)
    assert list(night(60, usgs=settings)[1]) == SITES[4:8]


def test_one_bad_or_unknown_site_does_not_fail_those_asked_about_with_it(rivers, night):
    rivers.add_peak(SITES[2], "2011-03-04", "much")
    rivers.add_peak(SITES[5], "2011-03-04", 7, unit_of_measure="m^3/s")
    _, errors = night(0, usgs={"url": rivers.url, "stations": [*SITES[:8], "99999999"]})
    assert list(errors) == [SITES[2], SITES[5], "USGS-99999999"]
    assert "another unit" in errors[SITES[5]]
