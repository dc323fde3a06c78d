"""Brings one feed's maxima up to date, doing only the work that is new."""

import hashlib
import logging
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import TypeVar

import numpy as np
from pydantic import TypeAdapter, ValidationError

from returnlevels.core.vocabulary.records import Observations
from returnlevels.errors import InputError
from returnlevels.results.station_maxima import Problem, StationMaxima, take_maxima
from returnlevels.sources.feed import BadCopy, Feed
from returnlevels.sources.files.feed import FileFeed
from returnlevels.sources.retrying import DownloadError, Unreachable
from returnlevels.storage.cache import Copy, utc_now
from returnlevels.tasks.copies import SHRUNK, age, shrunk, update_copy
from returnlevels.tasks.downloading import download
from returnlevels.tasks.job import Job

OFFLINE_TOO_OLD = timedelta(days=30)


@dataclass(frozen=True)
class Notes:
    """What was worked out from a copy. They are made again whenever the fingerprint differs."""

    fingerprint: str
    confirmed_at: datetime
    """When the source last had just this copy."""
    value_counts: dict[str, int]
    stations: list[StationMaxima]


@dataclass(frozen=True)
class Refreshed:
    stations: list[StationMaxima]
    parsed: bool
    error: Exception | None


@dataclass(frozen=True)
class _Confirmed:
    """The part of the notes that every version writes alike."""

    confirmed_at: datetime


T = TypeVar("T")
_NOTES, _CONFIRMED = TypeAdapter(Notes), TypeAdapter(_Confirmed)


def refresh(feed: Feed, job: Job) -> Refreshed:
    """A fault of the station becomes one of its problems. A fault of the disk ends the run."""
    reader = _Reader(feed, job)
    copy, error = reader.kept, None
    asks = job.asks_about(copy, reader.confirmed_at) or isinstance(feed, FileFeed)
    if asks:
        try:
            copy = update_copy(
                job.cache,
                feed.key,
                copy,
                lambda known: download(feed, job, known),
                reader.vet,
            )
        except OSError:
            raise
        except Exception as fault:
            error = fault
    try:
        if copy is None:
            raise error or Unreachable("the run is offline, and the cache has no copy")
        notes = reader.notes(copy)
    except OSError:
        raise
    except Exception as fault:
        failed = Problem("failed", f"No data could be used: {_cause(fault)}")
        return Refreshed(
            [StationMaxima(feed.station, problems=[failed], origin=feed.key)], False, fault
        )

    if asks and not error:
        notes = replace(notes, confirmed_at=utc_now())
    job.cache.keep_notes(feed.key, _NOTES.dump_json(notes))
    stations = [
        replace(
            station,
            problems=station.problems + _staleness(error, notes.confirmed_at),
            origin=feed.key,
            retrieved_at=copy.retrieved_at,
            checksum=copy.checksum,
        )
        for station in notes.stations
    ]
    return Refreshed(stations, copy.checksum in reader.parsed, error)


class _Reader:
    """Parses each copy of a feed once at the most, and not at all if its notes still hold."""

    def __init__(self, feed: Feed, job: Job) -> None:
        self.feed, self.job = feed, job
        self.kept = job.cache.copy(feed.key)
        self.parsed: dict[str, Notes] = {}
        stored = job.cache.notes(feed.key) or b""
        self._stored = _valid(_NOTES, stored)
        confirmed = self._stored or _valid(_CONFIRMED, stored)
        self.confirmed_at = confirmed.confirmed_at if confirmed else None

    def notes(self, copy: Copy) -> Notes:
        stored = self._stored
        if copy.checksum in self.parsed:
            return self.parsed[copy.checksum]
        if stored and stored.fingerprint == self._fingerprint(copy.checksum):
            ends = (one.valid_until for station in stored.stations for one in station.series)
            if all(end is None or self.job.today < end for end in ends):
                return stored
        confirmed_at = max(copy.retrieved_at, self.confirmed_at or datetime.min)
        return self._parse(copy.body(), copy.checksum, confirmed_at)

    def vet(self, body: bytes, checksum: str) -> None:
        new = self._parse(body, checksum, utc_now())
        ids = [self.feed.station.station_id, *(s.station.station_id for s in new.stations)]
        if self.kept is None or any(map(self.job.accepts_shrunk, ids)):
            return
        try:
            before = self.notes(self.kept).value_counts
        except (BadCopy, InputError):
            return  # the options for reading it have changed, so there is nothing to compare
        for what, count in before.items():
            if (now := new.value_counts.get(what, 0)) < SHRUNK * count:
                raise shrunk(ids[0], f"values of {what}", now, count)

    def _parse(self, body: bytes, checksum: str, confirmed_at: datetime) -> Notes:
        job = self.job
        observations = self.feed.parse(body, job.elements)
        stations = [
            take_maxima(one, job.analyses, job.corrections_for(one.station.station_id), job.today)
            for one in observations
        ]
        counts = _value_counts(observations, job.elements)
        self.parsed[checksum] = Notes(self._fingerprint(checksum), confirmed_at, counts, stations)
        return self.parsed[checksum]

    def _fingerprint(self, checksum: str) -> str:
        described = f"{checksum} {self.feed!r} {self.job.what_maxima_rest_on}"
        return hashlib.sha256(described.encode()).hexdigest()


def _valid(kind: TypeAdapter[T], stored: bytes) -> T | None:
    try:
        return kind.validate_json(stored)
    except ValidationError:
        return None


def _value_counts(observations: list[Observations], elements: frozenset[str]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for observed in observations:
        held = [(r.element, "", int(np.isfinite(r.values).sum())) for r in observed.records]
        held += [(maxima.element, "annual ", len(maxima.years)) for maxima in observed.maxima]
        for element, kind, count in held:
            if element in elements:
                counts[kind + element] = counts.get(kind + element, 0) + count
    return counts


def _staleness(error: Exception | None, confirmed_at: datetime) -> list[Problem]:
    if error:
        used = f"The download is stale: the last good copy, {age(confirmed_at)}, is used"
        return [Problem("stale", f"{used}, as {_cause(error)}")]
    if utc_now() - confirmed_at > OFFLINE_TOO_OLD:
        used = f"The download is stale: the run is offline, and the copy is {age(confirmed_at)}."
        return [Problem("stale", used)]
    return []


def _cause(error: Exception) -> str:
    if isinstance(error, DownloadError | BadCopy | InputError):
        cause = str(error)
    else:
        logging.getLogger("prefect.returnlevels").warning("Unexpected error", exc_info=error)
        cause = f"of an unexpected {type(error).__name__}: {error}"
    return cause if cause.endswith((".", "?")) else f"{cause}."
