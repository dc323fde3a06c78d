"""Shares the fitting out among tasks, once every batch has been read."""

from collections.abc import Iterator
from dataclasses import dataclass

from returnlevels.results.surroundings import Surroundings
from returnlevels.tasks.across_batches import require_distinct_sites, unique_ids
from returnlevels.tasks.areas import Member, areas_of
from returnlevels.tasks.batch_work import Extracted
from returnlevels.tasks.planning import Plan

GROUP_SIZE = 300
"""In stations. A larger group fits faster, and a smaller one is more often unchanged."""


@dataclass(frozen=True)
class Read:
    """Batches are numbered through both lists."""

    selected: list[Extracted]
    gauges: list[Extracted]
    """Those that are only drawn on."""


def share_out(plan: Plan, read: Read) -> tuple[int, int, int]:
    """Leaves each task its share. Counts the groups, the groups of gauges and the areas."""
    job, batches = plan.job, read.selected + read.gauges
    ids = unique_ids([batch.station_ids for batch in read.selected])
    require_distinct_sites(plan, ids)

    groups, stations = list(_groups(read.selected, 0)), []
    for number, group in enumerate(groups):
        job.put(f"groups/{number}", {i: (ids[i], batches[i].digests) for i in group})
        for i in group:
            stations += _members(f"group-{number}", ids[i], batches[i])

    gauge_groups, drawn_on = list(_groups(read.gauges, len(ids))), []
    for number, group in enumerate(gauge_groups):
        job.put(f"gauge-groups/{number}", {i: batches[i].digests for i in group})
        for i in group:
            origins = [origin or "" for origin in batches[i].origins]
            drawn_on += _members(f"gauges-{number}", origins, batches[i])

    areas = list(areas_of(stations, drawn_on, plan.sites, plan.gauges))
    for number, area in enumerate(areas):
        job.put(f"areas/{number}", area)
    job.put("surroundings", Surroundings(plan.gauges, {}, plan.global_temperature[0]))
    return len(groups), len(gauge_groups), len(areas)


def _members(label: str, ids: list[str], batch: Extracted) -> list[Member]:
    rows = zip(ids, batch.origins, batch.places, batch.digests, strict=True)
    return [Member(label, *row) for row in rows]


def _groups(batches: list[Extracted], first: int) -> Iterator[list[int]]:
    group, size = [], 0
    for number, batch in enumerate(batches, first):
        group.append(number)
        if (size := size + len(batch.station_ids)) >= GROUP_SIZE:
            yield group
            group, size = [], 0
    if group:
        yield group
