"""The mark on every page and workbook that says which results it shows."""

from dataclasses import dataclass
from datetime import datetime

from returnlevels import __version__
from returnlevels.reports.formats import day
from returnlevels.storage.cache import utc_now
from returnlevels.storage.database import Connection, rows


@dataclass(frozen=True)
class Stamp:
    release_id: str | None
    """None for a fit that was never published."""
    made_at: datetime
    version: str

    def __str__(self) -> str:
        when = f"{day(self.made_at)}, {self.made_at:%H:%M} UTC"
        return f"Release {self.release_id} of {when}" if self.release_id else f"Fitted on {when}"


def read_stamp(database: Connection) -> Stamp:
    for run in rows(database, "FROM runs ORDER BY release_id DESC LIMIT 1"):
        return Stamp(run["release_id"], run["finished_at"], run["product_version"])
    return Stamp(None, utc_now(), __version__)
