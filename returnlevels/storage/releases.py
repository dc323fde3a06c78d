"""The releases in an output folder, and which of them is current."""

import json
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from returnlevels.errors import InputError, RunError
from returnlevels.storage.files import flush, sha256_of

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
_ID_FORMAT = "%Y%m%dT%H%M%SZ"
_ID = re.compile(r"\d{8}T\d{6}Z")


def read_manifest(release: Path) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads((release / MANIFEST).read_bytes())
        version = int(manifest["format_version"])
    except (OSError, ValueError, KeyError, TypeError):
        raise Damaged(f"The release {release} is damaged: {MANIFEST} cannot be read.") from None
    if version > FORMAT_VERSION:
        raise RunError(
            f"The release {release} has format {version}, newer than the format "
            f"{FORMAT_VERSION} of this returnlevels: upgrade it, or choose another --out."
        )
    return manifest


def verify(release: Path) -> None:
    """The database is left out, since an analyst's connection may write to it."""
    for name, checksum in read_manifest(release).get("checksums", {}).items():
        path = release / name
        if path.suffix == ".parquet" and not (path.is_file() and sha256_of(path) == checksum):
            raise Damaged(f"The release {release} is damaged: {name} is not as published.")


class Damaged(RunError):
    pass


@dataclass(frozen=True)
class Output:
    folder: Path

    @property
    def cache(self) -> Path:
        return self.folder / "cache"

    @property
    def reports(self) -> Path:
        return self.folder / "reports"

    @property
    def _releases(self) -> Path:
        return self.folder / "releases"

    @property
    def _work(self) -> Path:
        return self.folder / ".returnlevels-work"

    @contextmanager
    def locked(self) -> Iterator[Path]:
        """Keeps other runs out, and yields an empty folder for work in progress."""
        if "?" in str(self.folder):
            raise InputError(f"DuckDB cannot write to {self.folder}: choose a path with no '?'.")
        lock = FileLock(self.folder / ".returnlevels-lock", blocking=False)
        work = self._work / uuid.uuid4().hex
        try:
            self._releases.mkdir(parents=True, exist_ok=True)
            lock.acquire()
            shutil.rmtree(self._work, ignore_errors=True)
            work.mkdir(parents=True)
        except Timeout:
            raise RunError(f"Another run is using {self.folder}, so this one leaves.") from None
        except OSError as error:
            lock.release()
            raise InputError(
                f"Cannot write to the folder {self.folder} ({error.strerror}): "
                "choose another with --out."
            ) from None
        try:
            yield work
        finally:
            shutil.rmtree(self._work, ignore_errors=True)
            lock.release()

    def current(self) -> Path | None:
        link, pointer = self.folder / "current", self.folder / "current.txt"
        if pointer.is_file() and _ID.fullmatch(name := pointer.read_text().strip()):
            return self._releases / name
        return link.resolve() if link.is_dir() else None

    def readable(self) -> Path:
        """The release for a reading command: the current one, or the folder if it is a copy."""
        release = self.folder if (self.folder / MANIFEST).is_file() else self.current()
        if release is None:
            raise InputError(
                f"There is no release in {self.folder}: make one with `returnlevels run` or "
                "`returnlevels demo`, or name its folder with --out."
            )
        read_manifest(release)
        return release

    def releases(self) -> list[Path]:
        """From the oldest to the newest."""
        return sorted(path for path in self._releases.glob("*Z") if _ID.fullmatch(path.name))

    def next_id(self, now: datetime) -> str:
        """Later than every other id, even if the clock was set back."""
        for newest in self.releases()[-1:]:
            now = max(now, datetime.strptime(newest.name, _ID_FORMAT) + timedelta(seconds=1))
        return now.strftime(_ID_FORMAT)

    def publish(self, staged: Path, release_id: str, keep: int) -> Path:
        for path in [*staged.rglob("*"), staged]:
            flush(path)
        release = staged.rename(self._releases / release_id)
        flush(self._releases)
        before = self.current()
        self._point_at(release)
        # The release that was current until now is the last to go, as rollback leads to it.
        older = sorted(self.releases()[:-1], key=lambda path: _same(path, before))
        for path in older[: max(0, len(older) + 1 - keep)]:
            self._discard(path)
        return release

    def roll_back(self) -> Path:
        current = self.current()
        if current is None:
            raise InputError(f"There is no release in {self.folder} to roll back.")
        with self.locked():
            earlier = [path for path in self.releases() if path.name < current.name]
            if not earlier:
                raise RunError(f"No release older than {current.name} is kept in {self.folder}.")
            try:
                name = read_manifest(current).get("previous_release")
            except Damaged:
                name = None
            previous = next((path for path in earlier if path.name == name), earlier[-1])
            verify(previous)
            self._point_at(previous)
        return previous

    def _point_at(self, release: Path) -> None:
        link, pointer = self.folder / "current", self.folder / "current.txt"
        temporary = self._work / uuid.uuid4().hex
        try:
            temporary.symlink_to(Path("releases", release.name), target_is_directory=True)
            # Copying the output folder can turn the link into a folder.
            if not link.is_symlink() and (link / MANIFEST).is_file():
                self._discard(link)
            temporary.replace(link)
            pointer.unlink(missing_ok=True)
        except (OSError, NotImplementedError):
            temporary = self._work / uuid.uuid4().hex
            temporary.write_text(release.name + "\n")
            flush(temporary)
            temporary.replace(pointer)
            if link.is_symlink():
                link.unlink()
        flush(self.folder)

    def _discard(self, release: Path) -> None:
        """Moves it among the work in progress, so that it is never seen half deleted."""
        try:
            release.rename(self._work / uuid.uuid4().hex)
        except PermissionError:
            # Windows will not move a folder that someone has open. A later run tries again.
            return


def _same(release: Path, other: Path | None) -> bool:
    return other is not None and release.name == other.name
