"""NOAA's `.dly` format: a line of fixed width for each month and element."""

import re

import numpy as np

from returnlevels.sources.feed import BadCopy
from returnlevels.sources.ghcnd.entries import (
    MISSING,
    Bytes,
    Entries,
    as_word,
    integers,
    month_span,
    require_one_station,
)

FIRST_LINE = re.compile(rb"[A-Z]{2}[\w-]{9}\d{6}[A-Z][A-Z0-9*]{3}[ \d-]{4}\d")
_WIDTH = 270


def lines_of(body: bytes) -> Bytes:
    ends = body[_WIDTH - 1 :: _WIDTH]
    if len(body) % _WIDTH or ends.count(b"\n") != len(ends):
        # Editors change line ends and trim the last day's three blank flags.
        trimmed = [line.rstrip() for line in body.splitlines()]
        for number, line in enumerate(trimmed, 1):
            if line and not _WIDTH - 4 <= len(line) < _WIDTH:
                raise BadCopy(f"line {number} is cut off or damaged")
        body = b"".join(line.ljust(_WIDTH) for line in trimmed if line)
    lines = np.frombuffer(body, np.uint8).reshape(-1, _WIDTH)
    require_one_station(lines[:, :8].view(np.uint64), lines[:, 7:11].view(np.uint32))
    return lines


def entries_of(lines: Bytes, code: str) -> Entries:
    lines = lines.take(np.flatnonzero(lines[:, 17:21].view(np.uint32) == as_word(code)), axis=0)
    if not len(lines):
        return Entries.none()
    month_start, month_length = month_span(integers(lines[:, 11:17].T.copy()))
    groups = lines[:, 21:269].reshape(-1, 8).T.copy()
    values = integers(groups[:5])
    values.reshape(-1, 31)[:, 28:][np.arange(28, 31) >= month_length[:, None]] = MISSING
    days = (month_start[:, None] + np.arange(31)).ravel()
    return Entries.flagged(code, days, values, list(groups[5:]))
