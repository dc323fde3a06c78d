"""The last good copy of each download, and what was worked out from it.

Each file is the CRC-32 of the rest of it, a line break, then its content, so damage is noticed
and the file counts as absent. A `.copy` holds a line of JSON and then the download, packed with
gzip. Files of format 1, with SHA-256 and Zstandard, are read as they are until a new download
replaces them.
"""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
from isal import igzip, isal_zlib

from returnlevels.errors import RunError
from returnlevels.storage.files import write_atomically

FORMAT_VERSION = 2
_ZSTANDARD = b"\x28\xb5\x2f\xfd"
_TAIL_BYTES = 2**14
"""About a year of a `.dly`. Most nights a record changes only there."""


class Checksums(NamedTuple):
    whole: str
    head: str
    """Of all but the last one or two times `_TAIL_BYTES`."""

    @classmethod
    def of(cls, body: bytes) -> "Checksums":
        head, tail = _head_and_tail(body)
        digest = hashlib.sha256(head)
        of_head = digest.hexdigest()
        digest.update(tail)
        return cls(digest.hexdigest(), of_head)


@dataclass(frozen=True)
class Copy:
    checksum: str
    size: int
    retrieved_at: datetime
    validators: dict[str, Any] | None
    packed: bytes = field(repr=False)
    head: tuple[str, int] | None = None
    """If that is packed on its own: the head's checksum, and how much of `packed` it takes."""

    @classmethod
    def of(
        cls,
        body: bytes,
        checksums: Checksums,
        validators: dict[str, Any] | None = None,
        packed: bytes | None = None,
        before: "Copy | None" = None,
    ) -> "Copy":
        """`packed` is the body as gzip, if it came so. Packing is the largest cost of a station, so
        a head that is as it was `before` is not packed again."""
        known = checksums.whole, len(body), utc_now(), validators
        if packed:
            return cls(*known, packed)
        head, tail = _head_and_tail(body)
        if before and before.head and before.head[0] == checksums.head:
            packed = before.packed[: before.head[1]]
        else:
            packed = _gzip(head)
        return cls(*known, packed + _gzip(tail), (checksums.head, len(packed)))

    def body(self) -> bytes:
        if self.packed.startswith(_ZSTANDARD):
            return bytes(pa.decompress(self.packed, self.size, "zstd", asbytes=True))
        return bytes(igzip.decompress(self.packed))


def _head_and_tail(body: bytes) -> tuple[memoryview, memoryview]:
    size = max(0, len(body) // _TAIL_BYTES - 1) * _TAIL_BYTES
    return memoryview(body)[:size], memoryview(body)[size:]


def _gzip(content: memoryview) -> bytes:
    return bytes(igzip.compress(content, compresslevel=1, mtime=0))


def utc_now() -> datetime:
    """As the tables hold times: in UTC, without a zone."""
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


@dataclass(frozen=True)
class Cache:
    folder: Path
    prefix: str = ""
    """With one, it reads the copies of the runs too, but keeps its own beside them."""

    def prepare(self) -> None:
        """Makes the folder or brings it to this format, and refuses one of a newer format."""
        marker = self.folder / "format.json"
        try:
            version = int(json.loads(marker.read_bytes())["format_version"])
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            version = None
        if version and version > FORMAT_VERSION:
            raise RunError(
                f"The cache in {self.folder} has format {version}, newer than the format "
                f"{FORMAT_VERSION} of this returnlevels: upgrade it, or choose another --out."
            )
        self._incoming.mkdir(parents=True, exist_ok=True)
        if version != FORMAT_VERSION:
            content = json.dumps({"format_version": FORMAT_VERSION}).encode()
            write_atomically(marker, content, self._incoming)

    def sweep(self) -> None:
        """Clears what an interrupted run left half written."""
        for path in self._incoming.iterdir():
            path.unlink(missing_ok=True)

    def copy(self, key: str) -> Copy | None:
        held = filter(None, map(self._copy, dict.fromkeys([self.prefix + key, key])))
        return max(held, key=lambda copy: copy.retrieved_at, default=None)

    def _copy(self, key: str) -> Copy | None:
        content = self._read(key, "copy")
        if content is None:
            return None
        line, _, packed = content.partition(b"\n")
        header = json.loads(line)
        retrieved_at = datetime.fromisoformat(header["retrieved_at"])
        known = header["checksum"], header["size"], retrieved_at, header["validators"]
        return Copy(*known, packed, tuple(header.get("head") or ()) or None)

    def keep_copy(self, key: str, copy: Copy) -> None:
        header = {
            "key": key,
            "checksum": copy.checksum,
            "size": copy.size,
            "retrieved_at": copy.retrieved_at.isoformat(),
            "validators": copy.validators,
            "head": copy.head,
        }
        sealed = _sealed(json.dumps(header).encode() + b"\n" + copy.packed)
        write_atomically(self._path(self.prefix + key, "copy"), sealed, self._incoming)

    def notes(self, key: str) -> bytes | None:
        return self._read(self.prefix + key, "notes") or self._read(key, "notes")

    def keep_notes(self, key: str, notes: bytes) -> None:
        """Most nights only their date changes. Replacing a file makes ext4 write it out at once, so
        notes of the same length are written over; a crash meanwhile only breaks their seal."""
        path, sealed = self._path(self.prefix + key, "notes"), _sealed(notes)
        with suppress(FileNotFoundError):
            if path.stat().st_size == len(sealed):
                with path.open("r+b") as file:
                    file.write(sealed)
                return
        write_atomically(path, sealed, self._incoming)

    @property
    def _incoming(self) -> Path:
        return self.folder / f"{self.prefix}incoming"

    def _path(self, key: str, kind: str) -> Path:
        # Keys are data. The hash names the file; the readable part only helps people to find it.
        digest = hashlib.sha256(key.encode(errors="backslashreplace")).hexdigest()
        readable = re.sub(r"[^A-Za-z0-9]+", "-", key)[-40:].strip("-")
        return self.folder / digest[:2] / f"{readable}-{digest[:20]}.{kind}"

    def _read(self, key: str, kind: str) -> bytes | None:
        try:
            seal, _, content = self._path(key, kind).read_bytes().partition(b"\n")
        except FileNotFoundError:
            return None
        is_whole = seal == _seal(content) or seal == hashlib.sha256(content).hexdigest().encode()
        return content if is_whole else None


def _sealed(content: bytes) -> bytes:
    return _seal(content) + b"\n" + content


def _seal(content: bytes) -> bytes:
    return b"%08x" % isal_zlib.crc32(content)
