"""File names for ids and names, which are data and may hold anything."""

import hashlib
import re

_AS_IT_IS = re.compile(r"(?!(CON|PRN|AUX|NUL|COM\d|LPT\d)$)[A-Z0-9][A-Z0-9-]{0,39}")
"""Capitals only, since some file systems ignore case; and none of Windows's devices."""


def station_stem(station_id: str) -> str:
    """An agency's id as it is, and any other with a checksum, so that no two share a file."""
    return station_id if _AS_IT_IS.fullmatch(station_id) else _with_checksum(station_id)


def page_name(station_id: str) -> str:
    return f"stations/{station_stem(station_id)}.html"


def analysis_stem(name: str) -> str:
    return name if re.fullmatch(r"[a-z0-9][a-z0-9_]{0,39}", name) else _with_checksum(name)


def _with_checksum(text: str) -> str:
    letters = re.sub(r"[^A-Za-z0-9]+", "-", text)[:40].strip("-") or "x"
    return f"{letters}_{hashlib.sha256(text.encode()).hexdigest()[:12]}"
