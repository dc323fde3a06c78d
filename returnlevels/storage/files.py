"""Writing files so that a crash leaves the old content or the new."""

import hashlib
import os
import uuid
from pathlib import Path


def write_atomically(path: Path, content: bytes, scratch: Path) -> None:
    """`scratch` must be on the same file system as `path`."""
    temporary = scratch / uuid.uuid4().hex
    temporary.write_bytes(content)
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary.replace(path)


def flush(path: Path) -> None:
    """Waits until a file, or a folder's list of names, is on the disk."""
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
