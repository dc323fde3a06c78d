"""On a night when nothing changed, a release takes over the tables of the one before."""

import hashlib
import shutil
from contextlib import suppress
from pathlib import Path

import duckdb

from returnlevels import __version__
from returnlevels.storage import database as db
from returnlevels.storage.files import sha256_of
from returnlevels.storage.parts import Parts
from returnlevels.storage.releases import Damaged, intact_table, read_manifest
from returnlevels.storage.tables import TABLES

OF_THE_NIGHT = ("problems", "changes", "runs", "history")
"""These depend on the releases before too, so they are always made anew."""
CHECKSUM = "inputs_checksum"
"""Its key in the manifest."""
_OTHERS = [name for name in TABLES if name not in OF_THE_NIGHT]


def inputs_checksum(parts: Parts) -> str:
    """Of all that the other tables are made from."""
    held = {name: list(map(sha256_of, parts.paths(name))) for name in _OTHERS}
    described = repr((__version__, duckdb.__version__, TABLES, db.macros(), held))
    return hashlib.sha256(described.encode()).hexdigest()


def take_over(previous: Path, staged: Path, checksum: str) -> bool:
    """Copies the database and those tables' files, if they are of these inputs and untouched."""
    names = [db.FILE_NAME, *(f"parquet/{name}.parquet" for name in _OTHERS)]
    with suppress(Damaged, OSError):
        manifest = read_manifest(previous)
        is_same = manifest.get(CHECKSUM) == checksum
        if is_same and all(intact_table(previous, name) for name in OF_THE_NIGHT):
            # It is the copy that is checked, since an analyst may be writing to the database.
            copies = {name: shutil.copyfile(previous / name, staged / name) for name in names}
            if all(sha256_of(path) == manifest["checksums"][name] for name, path in copies.items()):
                return True
    for name in names:
        (staged / name).unlink(missing_ok=True)
    return False
