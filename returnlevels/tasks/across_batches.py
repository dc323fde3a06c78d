"""What can be judged only once every batch has been read."""

from itertools import chain

from returnlevels.core.vocabulary.floods import ids_meant
from returnlevels.errors import InputError, RunError
from returnlevels.results.station_maxima import Problem
from returnlevels.tasks.batch_work import Extracted, Failure, stations_of
from returnlevels.tasks.planning import Plan


def require_some_data(plan: Plan, extracted: list[Extracted]) -> None:
    failures = [kind for batch in extracted for kind in batch.failures]
    if not failures or len(failures) < len(plan.selected.feeds):
        return
    first = stations_of(plan.job, 0)[0]
    message = f"Nothing was published. {first.station.station_id}: {first.problems[0].message}"
    if set(failures) == {Failure.INPUT}:
        raise InputError(message)
    advice = " Without a network, try `returnlevels demo`, or give --archive a local copy."
    raise RunError(message + (advice if Failure.NETWORK in failures else ""))


def unique_ids(batches: list[list[str]]) -> list[list[str]]:
    """Each batch's ids, with a number added to any that an earlier record has taken."""
    own = set(chain(*batches))
    taken: set[str] = set()

    def unique(station_id: str) -> str:
        candidate, number = station_id, 1
        while candidate in taken or (number > 1 and candidate in own):
            number += 1
            candidate = f"{station_id}-{number}"
        taken.add(candidate)
        return candidate

    return [list(map(unique, batch)) for batch in batches]


def require_distinct_sites(plan: Plan, ids: list[list[str]]) -> None:
    """The table `changes` knows both by their names."""
    for name in {site.name for site in plan.sites}.intersection(chain(*ids)):
        raise InputError(
            f"The site {name!r} has the id of a station for its name: give it another."
        )


def unused_floods(plan: Plan, extracted: list[Extracted]) -> list[tuple[None, Problem]]:
    """A mistyped id would leave its river without its regional skew, and nobody the wiser."""
    studies = [*plan.job.settings.floods, *(s for one in plan.job.analyses for s in one.floods)]
    ids = {station_id.upper() for batch in extracted for station_id in batch.station_ids}
    named = {name for study in studies for name in study.station}
    return [
        (None, Problem("unused_correction", f"[[floods]] names {name}, which is not in the run."))
        for name in sorted(named)
        if ids.isdisjoint(ids_meant(name))
    ]


def unused_corrections(plan: Plan, extracted: list[Extracted]) -> list[tuple[None, Problem]]:
    job = plan.job
    ids = (station_id for batch in extracted for station_id in batch.station_ids)
    used = {correction for station_id in ids for correction in job.corrections_for(station_id)}
    unused = {correction.station for correction in set(job.settings.corrections) - used}
    return [
        (None, Problem("unused_correction", f"A correction names {name}, which is not in the run."))
        for name in sorted(unused)
    ]
