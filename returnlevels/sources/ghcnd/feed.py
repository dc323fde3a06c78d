"""One station of an archive that is laid out like NOAA's."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from returnlevels.core.vocabulary.records import Observations, Station
from returnlevels.sources.feed import BadCopy
from returnlevels.sources.ghcnd import formats
from returnlevels.sources.ghcnd.packing import gunzip
from returnlevels.sources.retrying import NotFound
from returnlevels.sources.transport import Client, Download, Validators, is_url


def within(archive: str, name: str) -> str:
    return f"{archive.rstrip('/')}/{name}" if is_url(archive) else str(Path(archive, name))


@dataclass(frozen=True)
class GhcndFeed:
    station: Station
    archive: str = field(repr=False)

    @property
    def key(self) -> str:
        return f"ghcnd/{self.station.station_id}"

    def download(self, client: Client, known: Validators | None) -> Download | None:
        station_id = self.station.station_id
        try:
            found = client.get(within(self.archive, f"by_station/{station_id}.csv.gz"), known)
        except NotFound:
            try:
                found = client.get(within(self.archive, f"all/{station_id}.dly"), known)
            except NotFound:
                raise NotFound("the archive has no file for this station") from None
        # Unpacked, since a gzip header holds the time of packing and so is never the same.
        if found and found.body.startswith(b"\x1f\x8b"):
            return replace(found, body=gunzip(found.body), packed=found.body)
        return found

    def parse(self, body: bytes, elements: frozenset[str]) -> list[Observations]:
        observed = formats.read(body, elements)
        if observed.station.station_id != self.station.station_id:
            raise BadCopy(f"it holds the data of {observed.station.station_id}")
        return [replace(observed, station=self.station)]
