"""A user's file or folder, as feeds of the nightly flow."""

from pathlib import Path

from returnlevels.errors import InputError
from returnlevels.sources.feed import Feed
from returnlevels.sources.files.options import FileOptions


def feeds(path: Path, options: FileOptions) -> list[Feed]:
    raise InputError(f"{path} cannot be read: this version has no reader of users' files.")
