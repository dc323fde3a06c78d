"""Keeps the parts of a run in the cache, so that the next makes only those whose inputs differ."""

import hashlib
from collections.abc import Callable

from returnlevels import __version__
from returnlevels.storage.definition import Tables
from returnlevels.storage.parts import Parts
from returnlevels.tasks.job import Job


def write_once(
    job: Job, parts: Parts, label: str, inputs: object, make: Callable[[], Tables]
) -> None:
    """The `repr` of `inputs` must differ whenever what `make` returns would."""
    described = repr((__version__, job.analyses, job.today.year, inputs))
    stamp = hashlib.sha256(described.encode(errors="backslashreplace")).hexdigest().encode()
    key = f"parts/{label}"
    kept, _, packed = (job.cache.notes(key) or b"").partition(b"\n")
    if kept == stamp:
        parts.unpack(label, packed)
    else:
        parts.write(label, make())
        job.cache.keep_notes(key, stamp + b"\n" + parts.pack(label))
