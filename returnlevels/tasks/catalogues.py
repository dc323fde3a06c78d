"""NOAA's lists, kept in the cache like any other download."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeVar

from returnlevels.core.vocabulary.records import Station
from returnlevels.errors import InputError, RunError
from returnlevels.results.station_maxima import Problem
from returnlevels.sources.feed import BadCopy
from returnlevels.sources.ghcnd import catalogue, tarball
from returnlevels.sources.ghcnd.feed import within
from returnlevels.sources.ghcnd.selection import place_code
from returnlevels.sources.retrying import DownloadError, NotFound, Unreachable
from returnlevels.sources.transport import Download, Validators, is_url, without_password
from returnlevels.tasks.copies import SHRUNK, age, shrunk, update_copy, validators_of
from returnlevels.tasks.job import Job

T = TypeVar("T")

_FEW_LINES = 100
"""Stations do vanish, so a list may always lose this many."""
_SHARED: ContextVar[dict[Hashable, Any]] = ContextVar("lists")


@contextmanager
def lists_shared() -> Iterator[None]:
    """Meanwhile, a list that one plan has read is read by the next only if it has changed."""
    token = _SHARED.set({})
    try:
        yield
    finally:
        _SHARED.reset(token)


class Catalogues:
    """Each list is fetched when it is first needed."""

    def __init__(self, job: Job) -> None:
        self._job, self._archive = job, job.settings.archive
        self._stale: set[str] = set()
        self._made = _SHARED.get({})
        self.problems: list[Problem] = []

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._made:
            self._made[key] = make()
        made: T = self._made[key]
        return made

    @cached_property
    def stations(self) -> catalogue.Stations:
        archive = self._archive
        if not (is_url(archive) or self._job.offline or Path(archive).exists()):
            raise InputError(f"The archive {archive} is no folder, tarball or http(s) URL.")
        try:
            return self._read(catalogue.STATIONS, catalogue.Stations, self._get_stations)
        except NotFound:
            raise InputError(
                f"The archive {without_password(archive)} has no {catalogue.STATIONS}: "
                "it must be laid out like NOAA's."
            ) from None
        except Unreachable as error:
            raise RunError(
                f"Cannot get the list of stations ({error}): without a network, try "
                "`returnlevels demo`, or give --archive a local copy."
            ) from None
        except (DownloadError, BadCopy) as error:
            raise RunError(f"Cannot get the list of stations: {error}.") from None

    @property
    def inventory(self) -> catalogue.Inventory:
        """An old one could hide a station's new element; none at all hides nothing."""
        last = self.last_inventory
        return catalogue.Inventory() if catalogue.INVENTORY in self._stale else last

    @cached_property
    def last_inventory(self) -> catalogue.Inventory:
        name = catalogue.INVENTORY
        try:
            return self._read(name, catalogue.Inventory, partial(self._get, name))
        except (DownloadError, BadCopy):
            return catalogue.Inventory()

    @cached_property
    def country_names(self) -> dict[str, str]:
        return self._places(catalogue.COUNTRIES)

    def passing_the_filters(self) -> list[Station]:
        settings, stations = self._job.settings, list(self.stations.values())
        countries, states = {s.country for s in stations}, {s.state for s in stations}
        state_names = partial(self._places, catalogue.STATES)
        return settings.passing(
            stations,
            [
                place_code("country", c, countries, lambda: self.country_names)
                for c in settings.countries
            ],
            [place_code("state", state, states, state_names) for state in settings.states],
        )

    def _places(self, name: str) -> dict[str, str]:
        """A list that only saves typing, so a run can do without it."""
        try:
            return self._read(name, catalogue.read_places, partial(self._get, name))
        except (DownloadError, BadCopy):
            return {}

    def _get(self, name: str, known: Validators | None) -> Download | None:
        return self._job.client.get(within(tarball.folder_of(self._archive), name), known)

    def _get_stations(self, known: Validators | None) -> Download | None:
        try:
            return self._get(catalogue.STATIONS, known)
        except NotFound:
            if not tarball.is_tarball(self._archive):
                raise
        return tarball.catalogue_inside(self._job.client, self._archive, known)

    def _read(
        self,
        name: str,
        read: Callable[[bytes], T],
        download: Callable[[Validators | None], Download | None],
    ) -> T:
        job, key = self._job, f"ghcnd/{name}"
        copy = kept = job.cache.copy(key)
        known = validators_of(kept)
        same_archive = known and known.location.startswith(tarball.folder_of(self._archive))

        def vet(body: bytes, checksum: str) -> None:
            self.once((name, checksum), lambda: read(body))
            if kept and same_archive and not job.accepts_shrunk(name):
                before, now = kept.body().count(b"\n"), body.count(b"\n")
                if now < min(SHRUNK * before, before - _FEW_LINES):
                    raise shrunk(name, "lines", now, before)

        if job.asks_about(kept):
            try:
                copy = update_copy(job.cache, key, kept, download, vet)
            except (DownloadError, BadCopy) as error:
                if kept is None or (isinstance(error, NotFound) and not same_archive):
                    raise
                self._stale.add(name)
                if name == catalogue.STATIONS:
                    used = f"The last good copy of {name}, {age(kept.retrieved_at)}, is used"
                    self.problems.append(Problem("stale", f"{used}, as {error}."))
        if copy is None:
            raise DownloadError("the run is offline, and the cache has no copy")
        return self.once((name, copy.checksum), lambda: read(copy.body()))
