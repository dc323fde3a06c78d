"""The catalogue's gauges that stations, files and sites draw on, whatever is selected."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from returnlevels.errors import RunError
from returnlevels.results.station_maxima import Problem
from returnlevels.results.surroundings import (
    OF_THE_CATALOGUE,
    Gauges,
    Place,
    degrees_of,
    origins_around,
)
from returnlevels.sources.feed import Feed
from returnlevels.sources.ghcnd.catalogue import Inventory, Stations
from returnlevels.sources.ghcnd.formats import CODES
from returnlevels.tasks.catalogues import Catalogues
from returnlevels.tasks.job import Job
from returnlevels.tasks.selecting import feed_of

LEAST_SPAN = 20
"""In years, from first to last. Short records would crowd out those that tell of the tail."""


def gauges_of(job: Job, catalogues: Catalogues) -> dict[str, Gauges]:
    """By element. A station that the inventory does not list may hold anything, so it counts."""
    elements = job.elements & CODES.keys()
    if not (elements and job.settings.draws_on_the_archive):
        return {}
    try:
        stations = catalogues.stations
    except RunError as error:
        catalogues.problems.append(Problem("no_neighbours", str(error)))
        return {}
    inventory = catalogues.last_inventory
    return {
        element: catalogues.once(
            (element, id(stations), inventory), partial(_long, element, stations, inventory)
        )
        for element in elements
    }


def prepare_gauges(job: Job) -> None:
    """From the cache alone, for a later plan that shares the lists."""
    offline = replace(job, offline=True)
    gauges_of(offline, Catalogues(offline))


def _long(element: str, stations: Stations, inventory: Inventory) -> Gauges:
    spans = inventory.spans(element).items()
    long = [name for name, (first, last) in spans if last - first + 1 >= LEAST_SPAN]
    unlisted = [name for name in stations if name not in inventory.listed]
    ids = sorted(name for name in (*long, *unlisted) if name in stations)
    origins = np.array([OF_THE_CATALOGUE + name for name in ids], str)
    return Gauges(origins, *degrees_of(map(stations.place, ids)))


def feeds_around(
    places: Iterable[Place],
    gauges: Mapping[str, Gauges],
    job: Job,
    catalogues: Catalogues,
    known: Iterable[str | None] = (),
) -> list[Feed]:
    """Those of the gauges around these places, without the origins that are `known`."""
    known = set(known)
    unknown = {
        name: one for name, one in gauges.items() if not known.issuperset(one.origins.tolist())
    }
    origins = sorted(origins_around(places, unknown) - known)
    ids = (origin.removeprefix(OF_THE_CATALOGUE) for origin in origins)
    return [feed_of(catalogues.stations[station_id], job) for station_id in ids]
