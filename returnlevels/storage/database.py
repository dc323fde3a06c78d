"""Builds and opens a release's DuckDB file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import Any

import duckdb

from returnlevels.core.vocabulary.distance import EARTH_RADIUS_KM
from returnlevels.core.vocabulary.elements import ELEMENTS
from returnlevels.storage import older
from returnlevels.storage.definition import Definition, Row, Tables, literal
from returnlevels.storage.releases import read_manifest
from returnlevels.storage.tables import TABLES

Connection = duckdb.DuckDBPyConnection

FILE_NAME = "returnlevels.duckdb"
_OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False}
_OLDEST_READER = "v1.2.0"
_RATE = "-ln(1 - 1 / greatest(years::DOUBLE, 1 + 1e-12))"
_LEVEL = f"""greatest(_floor, _location + _sign * _scale * CASE
    WHEN abs(_shape) < 1e-8 THEN -ln({_RATE})
    ELSE (pow({_RATE}, -_shape) - 1) / _shape
END)"""
_YEARLY_RATE = """exp(least(50, CASE
    WHEN abs(_shape) < 1e-8 THEN -_z
    ELSE -ln(greatest(1 + _shape * _z, 1e-300)) / _shape
END))"""
_UNLESS_MISTYPED = """CASE
    WHEN NOT list_contains(_analyses, analysis) THEN error(concat(
        'There is no analysis ', analysis, '. Give analysis := one of: ',
        array_to_string(_analyses, ', ')
    ))
    WHEN NOT list_contains(_durations[list_position(_analyses, analysis)], duration)
    THEN error(concat(
        'The analysis ', analysis, ' has no duration ', duration, '. Give duration := one of: ',
        array_to_string(_durations[list_position(_analyses, analysis)], ', ')
    ))
    ELSE 0
END"""


@contextmanager
def create(folder: Path, scratch: Path, tables: Sequence[Definition]) -> Iterator[Connection]:
    """The database in `folder`, with these tables empty and every macro in place."""
    is_new = not (folder / FILE_NAME).exists()
    config = {
        **_OFFLINE,
        "storage_compatibility_version": _OLDEST_READER,
        "memory_limit": "500MB",
        "threads": 2,
        "temp_directory": str(scratch),
    }
    with duckdb.connect(folder / FILE_NAME, config=config) as database:
        database.execute("SET enable_progress_bar = false")
        database.begin()
        for table in tables:
            database.execute(table.create_sql())
        if is_new:
            database.execute(macros())
        database.commit()
        yield database
        database.execute("CHECKPOINT")


def connect(release: Path) -> Connection:
    """Opens a release as it is, from its Parquet files if an analyst has locked the database."""
    try:
        return duckdb.connect(release / FILE_NAME, read_only=True, config=_OFFLINE)
    except duckdb.Error:
        return connect_to_parquet(release)


def connect_as_current(release: Path) -> Connection:
    """Opens a release of any version with today's tables and columns."""
    return (connect_to_parquet if tables_lacking(release) else connect)(release)


def connect_to_parquet(release: Path) -> Connection:
    """The tables as published, whatever has since been done to the database.

    Tables and columns that are newer than the release are there too, but empty.
    """
    database = duckdb.connect(config=_OFFLINE)
    add_parquet_views(database, release)
    database.execute(macros())
    return database


def connect_to_tables(tables: Tables) -> Connection:
    """Tables in memory, as if they were a release."""
    database = duckdb.connect(config=_OFFLINE)
    for name, table in tables.items():
        database.from_arrow(table).create(name)
    database.execute(macros())
    return database


def add_parquet_views(database: Connection, release: Path, prefix: str = "") -> None:
    lacking = tables_lacking(release)
    sources = {
        name: read_parquet([release / "parquet" / f"{name}.parquet"])
        for name in TABLES
        if name not in lacking
    }
    older.add_views(database, sources, prefix)


def tables_lacking(release: Path) -> list[str]:
    """Those that did not exist yet when it was published. One that has been lost is not."""
    listed = read_manifest(release)["checksums"]
    return [name for name in TABLES if f"parquet/{name}.parquet" not in listed]


def read_parquet(paths: Sequence[Path]) -> str:
    """SQL that reads just these files: a folder named `a[1]` or `year=2` is only a name."""
    escaped = str.maketrans({character: f"[{character}]" for character in "*?["})
    names = ", ".join(literal(str(path).translate(escaped)) for path in paths)
    return f"read_parquet([{names}], hive_partitioning = false)"


def rows(database: Connection, query: str, *parameters: object) -> list[Row]:
    cursor = database.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def count(database: Connection, query: str) -> int:
    return int(database.execute(f"SELECT count(*) FROM ({query})").fetchall()[0][0])


def macros() -> str:
    elements = ELEMENTS.values()
    return (
        (files(__package__) / "macros.sql")
        .read_text("utf-8")
        .format(
            level=_LEVEL,
            yearly_rate=_YEARLY_RATE,
            unless_mistyped=_UNLESS_MISTYPED,
            earth_radius_km=EARTH_RADIUS_KM,
            true_zero=", ".join(
                literal(element.name) for element in elements if element.has_true_zero
            ),
            totals=", ".join(literal(element.name) for element in elements if element.is_total),
        )
    )
