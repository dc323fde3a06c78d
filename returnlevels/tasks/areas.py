"""Shares the recommended model's work out into areas, and knows where each station's rows are."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from returnlevels.core.vocabulary.sites import Site
from returnlevels.results.surroundings import (
    Gauges,
    Place,
    is_of_the_catalogue,
    origins_around_each,
)

Wanted = dict[str, list[str]]
"""Ids of stations, by the label of the part that holds them."""


class Member(NamedTuple):
    label: str
    """Of the part that holds its rows."""
    station_id: str
    origin: str | None
    place: Place
    digest: str


@dataclass(frozen=True)
class Area:
    stations: Wanted
    sites: tuple[Site, ...]
    published_neighbours: Wanted
    other_neighbours: Wanted
    digest: str
    """Differs whenever anything about its stations or their neighbours does."""


def areas_of(
    stations: Sequence[Member],
    drawn_on: Sequence[Member],
    sites: tuple[Site, ...],
    gauges: Mapping[str, Gauges],
) -> Iterator[Area]:
    """Stations whose neighbours the catalogue names are fitted part by part.

    NOAA's ids run by country and district, so a part's neighbours lie in few others. The rest draw
    on each other, and sites on them, so they are one area.
    """
    bound: dict[str, list[Member]] = {}
    free = []
    for one in stations:
        if gauges and is_of_the_catalogue(one.origin):
            bound.setdefault(one.label, []).append(one)
        else:
            free.append(one)
    shares = [(free, sites)] if free or sites else []
    shares += [(own, ()) for own in bound.values()]
    places = [
        [one.place for one in own] + [(site.latitude, site.longitude) for site in its_sites]
        for own, its_sites in shares
    ]
    by_origin = [{one.origin: one for one in members} for members in (stations, drawn_on)]
    for (own, its_sites), around in zip(shares, origins_around_each(places, gauges), strict=True):
        origins = sorted(around - {one.origin for one in own})
        published, others = ([held[name] for name in origins if name in held] for held in by_origin)
        described = repr([(one.station_id, one.digest) for one in (*own, *published, *others)])
        digest = hashlib.sha256(f"{len(own)}{described}".encode(errors="backslashreplace"))
        yield Area(
            _by_label(own), its_sites, _by_label(published), _by_label(others), digest.hexdigest()
        )


def _by_label(members: Iterable[Member]) -> Wanted:
    wanted: Wanted = {}
    for one in sorted(members, key=lambda one: one.label):
        wanted.setdefault(one.label, []).append(one.station_id)
    return wanted
