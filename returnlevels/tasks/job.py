"""What the tasks of one run share. It lives in the work folder, so tasks pass only a path."""

import pickle
import threading
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from returnlevels import __version__
from returnlevels.core.maxima.corrections import Correction
from returnlevels.core.vocabulary.analysis import Analysis
from returnlevels.errors import RunError
from returnlevels.settings.model import Settings
from returnlevels.sources.ghcnd.selection import spellings
from returnlevels.sources.ghcnd.tarball import folder_of
from returnlevels.sources.transport import Client, is_url
from returnlevels.storage.cache import Cache, Copy, utc_now
from returnlevels.storage.files import write_atomically
from returnlevels.storage.parts import Parts
from returnlevels.storage.releases import Output

_LOADING = threading.Lock()


@dataclass(frozen=True)
class Job:
    settings: Settings
    work: Path
    today: date
    offline: bool = False
    accept_shrunk: frozenset[str] = frozenset()
    searching: bool = False
    """A search may look at another archive, so it must not replace the copies of the runs."""
    patience: timedelta = timedelta(0)
    """A server is not asked about a copy that it confirmed less than this long ago."""

    @property
    def output(self) -> Output:
        return Output(self.settings.out)

    @cached_property
    def cache(self) -> Cache:
        return Cache(self.output.cache, "search/" * self.searching)

    @property
    def parts(self) -> Parts:
        return Parts(self.work)

    @property
    def gauge_parts(self) -> Parts:
        """Of the gauges that are drawn on but not published."""
        return Parts(self.work / "gauges")

    @cached_property
    def analyses(self) -> list[Analysis]:
        """Those of discharge take `[[floods]]` before any of their own."""
        return [
            one.model_copy(update={"floods": self.settings.floods + one.floods})
            if one.element == "discharge"
            else one
            for one in self.settings.analyses.values()
        ]

    @cached_property
    def elements(self) -> frozenset[str]:
        return frozenset(analysis.element for analysis in self.analyses)

    @cached_property
    def what_maxima_rest_on(self) -> str:
        """Besides their records."""
        return repr((__version__, self.settings.corrections, self.analyses))

    def corrections_for(self, station_id: str) -> list[Correction]:
        return [
            correction
            for correction in self.settings.corrections
            if station_id.upper() in [*spellings(correction.station), f"USGS-{correction.station}"]
        ]

    @cached_property
    def client(self) -> Client:
        download = self.settings.download
        return Client(download.timeout_seconds, download.retries, download.backoff_seconds)

    def asks_about(self, copy: Copy | None, confirmed_at: datetime | None = None) -> bool:
        """Whether to ask the archive for a newer copy than this."""
        if self.offline or not (self.patience and copy and copy.validators):
            return not self.offline
        archive = self.settings.archive
        is_same = is_url(archive) and copy.validators["location"].startswith(folder_of(archive))
        return not is_same or utc_now() - (confirmed_at or copy.retrieved_at) >= self.patience

    def accepts_shrunk(self, name: str) -> bool:
        return name.upper() in map(str.upper, self.accept_shrunk)

    def start(self) -> None:
        self.put("job", (self.settings, self.work, self.today, self.offline, self.accept_shrunk))

    def stop(self) -> None:
        """Makes the tasks that are still running end at their next station."""
        (self.work / "job").unlink(missing_ok=True)

    def require_running(self) -> None:
        if not (self.work / "job").exists():
            raise RunError("The run was stopped.")

    def put(self, name: str, content: object) -> None:
        write_atomically(self.work / name, pickle.dumps(content), self.work)

    def get(self, name: str) -> Any:
        return pickle.loads((self.work / name).read_bytes())


def job_in(work: Path) -> Job:
    """One `Job` for all threads of a process, so that they share its client."""
    with _LOADING:
        return _load(work)


@lru_cache(maxsize=4)
def _load(work: Path) -> Job:
    try:
        job = Job(*pickle.loads((work / "job").read_bytes()))
    except FileNotFoundError:
        raise RunError(f"A worker cannot see {work}: all must share the output folder.") from None
    job.client  # noqa: B018 - made here, under the lock
    return job
