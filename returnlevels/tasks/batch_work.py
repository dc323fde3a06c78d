"""What each task does, without Prefect, so that a plain process can do it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path

from pydantic import TypeAdapter

from returnlevels.errors import InputError
from returnlevels.results.batch import NEEDED_COLUMNS
from returnlevels.results.model_tables import fit_other_models, fit_recommended_model
from returnlevels.results.series_tables import tabulate_stations
from returnlevels.results.station_maxima import Problem, StationMaxima
from returnlevels.results.surroundings import Surroundings
from returnlevels.sources.feed import Feed
from returnlevels.sources.ghcnd import tarball
from returnlevels.sources.retrying import Unreachable
from returnlevels.storage.definition import Tables, combined
from returnlevels.tasks.areas import Area
from returnlevels.tasks.copies import validators_of
from returnlevels.tasks.job import Job, job_in
from returnlevels.tasks.refreshing import refresh
from returnlevels.tasks.reusing import write_once

_STATION = TypeAdapter(tuple[StationMaxima], config={"ser_json_inf_nan": "constants"})


class Failure(Enum):
    INPUT = auto()
    NETWORK = auto()
    OTHER = auto()

    @classmethod
    def of(cls, error: Exception | None) -> "Failure":
        if isinstance(error, InputError):
            return cls.INPUT
        return cls.NETWORK if isinstance(error, Unreachable) else cls.OTHER


@dataclass(frozen=True)
class Extracted:
    station_ids: list[str]
    origins: list[str | None]
    places: list[tuple[float | None, float | None]]
    parsed: int
    failures: list[Failure]
    """One for each feed with no data at all."""
    digests: list[str]
    """Each differs whenever anything about its station does."""


def stream_tarball(work: Path) -> None:
    job = job_in(work)
    stage_tarball(job.get("in-tarball"), job)


def stage_tarball(feeds: Sequence[Feed], job: Job) -> None:
    inside = [feed for feed in feeds if isinstance(feed, tarball.TarballFeed)]
    if inside and not job.offline:
        known = {validators_of(job.cache.copy(feed.key)) for feed in inside}
        ids = {feed.station.station_id for feed in inside}
        all_have = known.pop() if len(known) == 1 else None
        tarball.stage(job.client, inside[0].archive, all_have, ids, inside[0].staged)


def download_and_extract(work: Path, batch: int) -> Extracted:
    """One task does both, since only parsing shows whether a download may replace the last."""
    job = job_in(work)
    feeds: list[Feed] = job.get(f"feeds/{batch}")
    stations, parsed, failures = [], 0, []
    for feed in feeds:
        job.require_running()
        refreshed = refresh(feed, job)
        stations += refreshed.stations
        parsed += refreshed.parsed * len(refreshed.stations)
        if not any(station.checksum for station in refreshed.stations):
            failures.append(Failure.of(refreshed.error))
    texts = [_STATION.dump_json((one,)) for one in stations]  # quicker than pickling them
    job.put(f"maxima/{batch}", texts)
    return Extracted(
        [one.station.station_id for one in stations],
        [one.origin for one in stations],
        [(one.station.latitude, one.station.longitude) for one in stations],
        parsed,
        failures,
        [hashlib.sha256(text).hexdigest()[:32] for text in texts],
    )


def stations_of(job: Job, batch: int) -> list[StationMaxima]:
    return [_STATION.validate_json(text)[0] for text in job.get(f"maxima/{batch}")]


def fit_stations(work: Path, group: int) -> None:
    job = job_in(work)
    batches: dict[int, tuple[list[str], list[str]]] = job.get(f"groups/{group}")

    def make() -> Tables:
        stations = [
            under_id(station, station_id)
            for batch, (ids, _) in batches.items()
            for station, station_id in zip(stations_of(job, batch), ids, strict=True)
        ]
        samples = tabulate_stations(stations, job.analyses)
        return combined([samples, *(fit_other_models(samples, one) for one in job.analyses)])

    write_once(job, job.parts, f"group-{group}", list(batches.values()), make)


def tabulate_gauges(work: Path, group: int) -> None:
    job = job_in(work)
    digests: dict[int, list[str]] = job.get(f"gauge-groups/{group}")

    def make() -> Tables:
        stations = [as_gauge(one) for batch in digests for one in stations_of(job, batch)]
        samples = tabulate_stations(stations, job.analyses)
        return {name: samples[name] for name in NEEDED_COLUMNS}

    write_once(job, job.gauge_parts, f"gauges-{group}", list(digests.values()), make)


def as_gauge(station: StationMaxima) -> StationMaxima:
    """Under its origin, which no station of the run has for an id."""
    return replace(station, station=replace(station.station, station_id=station.origin or ""))


def fit_area(work: Path, area: int) -> None:
    """It reads its own stations and their neighbours, so its memory does not grow with the run."""
    job = job_in(work)
    own: Area = job.get(f"areas/{area}")
    around: Surroundings = replace(job.get("surroundings"), sites=own.sites)

    def make() -> Tables:
        tables = job.parts.read(NEEDED_COLUMNS, own.stations)
        samples = [
            job.parts.read(NEEDED_COLUMNS, own.published_neighbours),
            job.gauge_parts.read(NEEDED_COLUMNS, own.other_neighbours),
        ]
        whole = replace(around, samples=combined(samples))
        return combined(fit_recommended_model(tables, one, whole) for one in job.analyses)

    inputs = (
        own.digest,
        {name: one.digest for name, one in sorted(around.gauges.items())},
        around.global_temperature,
        own.sites,
    )
    write_once(job, job.parts, f"area-{area}", inputs, make)


def under_id(station: StationMaxima, station_id: str) -> StationMaxima:
    own = station.station.station_id
    if own == station_id:
        return station
    message = f"Another record in this run has the id {own}, so this one is {station_id}."
    return replace(
        station,
        station=replace(station.station, station_id=station_id),
        problems=[*station.problems, Problem("renamed", message)],
    )
