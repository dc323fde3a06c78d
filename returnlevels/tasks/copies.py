"""Replaces the copy in the cache with a newer one, but only with a good one."""

from collections.abc import Callable
from dataclasses import asdict, replace
from datetime import datetime

from returnlevels.phrases import counted
from returnlevels.sources.feed import BadCopy
from returnlevels.sources.transport import Download, Validators
from returnlevels.storage.cache import Cache, Checksums, Copy, utc_now

SHRUNK = 0.9
"""A copy that has under this share of the values of the one before is not trusted."""


def update_copy(
    cache: Cache,
    key: str,
    kept: Copy | None,
    download: Callable[[Validators | None], Download | None],
    vet: Callable[[bytes, str], None],
) -> Copy:
    """`vet` sees a body that differs from the kept one, with its checksum, and raises if bad."""
    found = download(validators_of(kept))
    if found is None:
        assert kept is not None, "only a known copy can be unchanged"
        return kept
    checksums = Checksums.of(found.body)
    validators = asdict(found.validators) if found.validators else None
    if kept and kept.checksum == checksums.whole:
        copy = replace(kept, validators=validators)
    else:
        vet(found.body, checksums.whole)
        copy = Copy.of(found.body, checksums, validators, found.packed, kept)
    if copy != kept:
        cache.keep_copy(key, copy)
    return copy


def shrunk(name: str, what: str, now: int, before: int) -> BadCopy:
    return BadCopy(
        f"the new copy has {now:,} {what} where the last had {before:,}; "
        f"if that is right, run once with --accept-shrunk {name}"
    )


def validators_of(copy: Copy | None) -> Validators | None:
    return Validators(**copy.validators) if copy and copy.validators else None


def age(moment: datetime) -> str:
    days = max(0, (utc_now() - moment).days)
    return f"from {moment:%Y-%m-%d}, {counted(days, 'day')} old"
