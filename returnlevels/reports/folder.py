"""The report's folder: a new report takes the place of the old one whole, or not at all."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from returnlevels.storage.files import sha256_of, write_atomically
from returnlevels.storage.releases import MANIFEST

INDEX = "index.html"
_NOTICE_HIDDEN, _NOTICE_SHOWN = b'<p id="outdated" hidden>', b'<p id="outdated">'
_LOCK = ".report-lock"
_LEDGER = ".report.json"
"""Lists the files that are ours, so that a reader's own files in the folder are never removed."""


@dataclass(frozen=True)
class Draft:
    folder: Path
    kept: frozenset[str]
    """Files of an earlier report of the same release, which stay unless they are written anew."""

    def write(self, name: str, content: bytes) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


@contextmanager
def drafting(folder: Path, release: Path) -> Iterator[Draft]:
    identity = _identity(release)
    folder.mkdir(parents=True, exist_ok=True)
    work = folder / ".report-work"
    with FileLock(folder / _LOCK):
        shutil.rmtree(work, ignore_errors=True)
        earlier_release, earlier = _read_ledger(folder)
        draft = Draft(work / "new", earlier if earlier_release == identity else frozenset())
        try:
            draft.folder.mkdir(parents=True)
            yield draft
            written = _files_in(draft.folder)
            ledger = {"release": identity, "files": sorted(written | draft.kept)}
            draft.write(_LEDGER, json.dumps(ledger, indent=1).encode())
            _exchange(folder, work, earlier - draft.kept, written)
        finally:
            shutil.rmtree(work, ignore_errors=True)


def mark_if_outdated(folder: Path, current: Path) -> None:
    """Shows a notice on each page unless it was drawn from `current`, and hides it if it was."""
    if not (folder / _LEDGER).is_file():
        return
    with FileLock(folder / _LOCK):
        drawn_from, names = _read_ledger(folder)
        old, new = _NOTICE_HIDDEN, _NOTICE_SHOWN
        if drawn_from == _identity(current):
            old, new = new, old
        for page in (folder / name for name in names if name.endswith(".html")):
            if old in (content := page.read_bytes()):
                write_atomically(page, content.replace(old, new, 1), folder)


def _identity(release: Path) -> str:
    """Not its id, which a release in another output folder may share."""
    return sha256_of(release / MANIFEST)


def _read_ledger(folder: Path) -> tuple[str | None, frozenset[str]]:
    try:
        ledger = json.loads((folder / _LEDGER).read_bytes())
        release, names = ledger["release"], frozenset(map(str, ledger["files"]))
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None, frozenset()
    inside = (name for name in names if (folder / name).resolve().is_relative_to(folder.resolve()))
    return release, frozenset(name for name in inside if (folder / name).is_file())


def _files_in(folder: Path) -> frozenset[str]:
    return frozenset(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def _exchange(folder: Path, work: Path, outdated: frozenset[str], new: frozenset[str]) -> None:
    """The index is the first to go and the last to come, so that it never has a dead link."""
    leaving = sorted(outdated | new, key=lambda name: name != INDEX)
    coming = sorted(new, key=lambda name: name == INDEX)
    moves = [
        *((folder / n, work / "old" / n) for n in [*leaving, _LEDGER] if (folder / n).is_file()),
        *((work / "new" / n, folder / n) for n in [_LEDGER, *coming]),
    ]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
    for parent in sorted({p for name in outdated for p in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):  # It still holds something.
            (folder / parent).rmdir()
