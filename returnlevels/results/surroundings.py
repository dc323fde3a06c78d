"""What the recommended model draws on besides a record, and who is whose neighbour."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from returnlevels.core.pooling.neighbours import MOST_NEIGHBOURS, nearest, points
from returnlevels.core.vocabulary.arrays import Booleans, Floats, Integers
from returnlevels.core.vocabulary.sites import Site
from returnlevels.results.batch import Batch
from returnlevels.storage.definition import Tables

OF_THE_CATALOGUE = "ghcnd/"
"""How the `origin` of a catalogue's station begins. Its id follows."""
Place = tuple[float | None, float | None]


def is_of_the_catalogue(origin: str | None) -> bool:
    return (origin or "").startswith(OF_THE_CATALOGUE)


@dataclass(frozen=True)
class Gauges:
    """The stations of the catalogue that may be neighbours for one element."""

    origins: NDArray[np.str_]
    latitude: Floats
    longitude: Floats

    @property
    def digest(self) -> str:
        return hashlib.sha256(b"".join(one.tobytes() for one in vars(self).values())).hexdigest()

    def around(self, latitude: Floats, longitude: Floats) -> Integers:
        """For each place, the rows of its nearest gauges, then -1. One at that place counts."""
        return nearest(self.latitude, self.longitude, to=(latitude, longitude))


def origins_around(places: Iterable[Place], gauges: Mapping[str, Gauges]) -> set[str]:
    """Those of all the gauges that these places draw on."""
    return origins_around_each([list(places)], gauges)[0]


def origins_around_each(
    groups: Sequence[Sequence[Place]], gauges: Mapping[str, Gauges]
) -> list[set[str]]:
    latitude, longitude = degrees_of(chain(*groups))
    ends = np.cumsum([len(group) for group in groups], dtype=int)
    origins: list[set[str]] = [set() for _ in groups]
    for one in gauges.values():
        shares = np.split(one.around(latitude, longitude), ends)[:-1]
        for found, rows in zip(origins, shares, strict=True):
            found.update(one.origins[np.unique(rows[rows >= 0])].tolist())
    return origins


def degrees_of(places: Iterable[Place]) -> Floats:
    """Their latitudes, and their longitudes."""
    return np.array(list(places), float).reshape(-1, 2).T.copy()


@dataclass(frozen=True)
class Surroundings:
    gauges: Mapping[str, Gauges] = field(default_factory=dict)
    """By element. Without them, the stations fitted together are each other's neighbours."""
    samples: Tables = field(default_factory=dict)
    """Of those gauges that are only drawn on."""
    global_temperature: Mapping[int, float] | None = None
    sites: tuple[Site, ...] = ()


@dataclass(frozen=True)
class Neighbourhoods:
    rows: Integers
    """For each place, the rows of a batch, nearest first, then -1."""
    missing: Integers
    """For each place, how many of its gauges could not be fetched."""


def neighbourhoods(
    network: Batch,
    gauges: Gauges,
    fetched: set[str | None],
    place: tuple[Floats, Floats],
    own: Integers | None = None,
) -> Neighbourhoods:
    """For the rows `own` of the network, or else for places without a record.

    A station of the catalogue draws on the catalogue alone, so that nothing else in the run can
    move it. Anything else also draws on the run's other records.
    """
    origins = network.series["origin"].to_pylist()
    row_of = {origin: row for row, origin in enumerate(origins)}
    is_listed = np.array(list(map(is_of_the_catalogue, origins)), bool)

    around = gauges.around(*place)
    distinct, index = np.unique(around, return_inverse=True)
    names = [str(gauges.origins[row]) if row >= 0 else "" for row in distinct.tolist()]
    rows = np.array([row_of.get(name, -1) for name in names], np.int64)[index]
    lacking = np.array([bool(name) and name not in fetched for name in names], bool)[index]

    everywhere = network.numbers("latitude"), network.numbers("longitude")
    others = np.flatnonzero(~is_listed)
    if others.size:
        near = nearest(everywhere[0][others], everywhere[1][others], to=place)
        near = np.where(near >= 0, others[near], -1)
        if own is not None:
            near[is_listed[own]] = -1
        rows = np.hstack([rows, near])
    if own is not None:
        # A user's copy of a gauge's record, under the gauge's id, must not count twice.
        ids = network.series["station_id"].take(own).to_pylist()
        twins = np.array([row_of.get(OF_THE_CATALOGUE + name, -1) for name in ids], np.int64)
        rows[(rows == own[:, None]) | (rows == twins[:, None])] = -1
    return Neighbourhoods(_nearest_first(rows, rows >= 0, place, everywhere), lacking.sum(axis=1))


def _nearest_first(
    rows: Integers, present: Booleans, place: tuple[Floats, Floats], others: tuple[Floats, Floats]
) -> Integers:
    km = np.linalg.norm(points(*others)[rows] - points(*place)[:, None], axis=-1)
    order = np.where(present, km.round(3), np.inf).argsort(axis=1, kind="stable")
    return np.take_along_axis(rows, order[:, :MOST_NEIGHBOURS], axis=1)
