"""Assembles a release from the parts of its tables."""

import json
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from returnlevels import __version__
from returnlevels.errors import RunError
from returnlevels.storage import database as db
from returnlevels.storage import history, unchanged
from returnlevels.storage.cache import utc_now
from returnlevels.storage.checks import check
from returnlevels.storage.definition import Definition, literal
from returnlevels.storage.files import sha256_of
from returnlevels.storage.parts import Parts, rows_in
from returnlevels.storage.releases import (
    FORMAT_VERSION,
    MANIFEST,
    Damaged,
    Output,
    intact_table,
    read_manifest,
    verify,
)
from returnlevels.storage.renames import find_renames, under_new_ids
from returnlevels.storage.tables import RUNS, TABLES

_ROWS_A_GROUP = 32_768
"""Small enough that a query for one station reads little else."""
_SMALL_BYTES = 16 * 2**20
"""Of parts: those of about 3,000 stations."""


def build_release(
    parts: Parts,
    previous: Path | None,
    newest: Path | None,
    run: Mapping[str, Any],
    manifest: Mapping[str, Any],
) -> Path:
    """Returns the checked release's folder, which is still in the work folder.

    `previous` is the current release, and `newest` the last one made: they differ after a rollback.
    """
    staged = parts.folder / "release"
    (staged / "parquet").mkdir(parents=True)
    checksum = unchanged.inputs_checksum(parts)
    is_quiet = previous is not None and unchanged.take_over(previous, staged, checksum)
    tables = [TABLES[name] for name in (unchanged.OF_THE_NIGHT if is_quiet else TABLES)]
    is_small = parts.size() <= _SMALL_BYTES
    try:
        with db.create(staged, parts.folder / "spill", tables) as database:
            _for_each(tables, partial(_load, parts), database, is_small)
            _require_design_values(database)
            if previous and not is_quiet:
                _compare(database, previous)
            _record_run(database, newest, run)
            _carry_history(database, previous, newest)
            check(database, [table.name for table in tables])
            _for_each(tables, partial(_export, staged / "parquet"), database, is_small)
    except (duckdb.Error, pa.ArrowInvalid) as error:
        cause = str(error).splitlines()[0]
        raise RunError(
            f"Nothing was published, as the tables could not be made: {cause}"
        ) from error
    contents = sorted(path for path in staged.rglob("*") if path.is_file())
    described = {
        "format_version": FORMAT_VERSION,
        "product_version": __version__,
        "release_id": run["release_id"],
        "previous_release": previous and previous.name,
        **manifest,
        unchanged.CHECKSUM: checksum,
        "checksums": {path.relative_to(staged).as_posix(): sha256_of(path) for path in contents},
    }
    (staged / MANIFEST).write_text(json.dumps(described, indent=2) + "\n")
    return staged


def _for_each(
    tables: list[Definition],
    do: Callable[[db.Connection, Definition], None],
    database: db.Connection,
    is_small: bool,
) -> None:
    """DuckDB gives a small table one core, so two go at once. A large one needs all the memory."""
    if not is_small:
        for table in tables:
            do(database, table)
        return

    def on_a_cursor(table: Definition) -> None:
        with database.cursor() as cursor:
            do(cursor, table)

    with ThreadPoolExecutor(2) as threads:
        list(threads.map(on_a_cursor, tables))


def _load(parts: Parts, database: db.Connection, table: Definition) -> None:
    if paths := [path for path in parts.paths(table.name) if rows_in(path)]:
        source = db.read_parquet(paths)
        database.execute(f"INSERT INTO {table.name} FROM {source} ORDER BY {table.key_sql}")


def _require_design_values(database: db.Connection) -> None:
    if db.count(database, "FROM design_values") or db.count(database, "FROM site_values"):
        return
    reasons = db.rows(
        database,
        """FROM problems WHERE (station_id IS NOT NULL OR kind = 'no_site_values')
            AND kind NOT IN ('failed_quality_control', 'hidden_in_total')
        ORDER BY kind <> 'failed', kind = 'no_data', station_id LIMIT 1""",
    )
    why = "".join(
        f" {r['station_id']}:" * bool(r["station_id"]) + f" {r['message']}" for r in reasons
    )
    raise RunError(f"Nothing was published, as no station gives a design value.{why}")


def _compare(database: db.Connection, previous: Path) -> None:
    try:
        verify(previous)
    except Damaged as error:
        _note_damage(database, f"{error} Changes since then are not listed.")
        return
    db.add_parquet_views(database, previous, prefix="old_")
    if find_renames(database, lambda name: f"old_{name}", lambda name: name):
        for name, table in TABLES.items():
            if "station_id" in table.schema.names:
                database.execute(f"ALTER VIEW old_{name} RENAME TO under_old_ids_{name}")
                query = under_new_ids(f"under_old_ids_{name}")
                database.execute(f"CREATE TEMP VIEW old_{name} AS {query}")
    new_version = read_manifest(previous)["product_version"] != __version__
    queries = files(__package__)
    changes = (queries / "changes.sql").read_text("utf-8")
    database.execute(changes, {"new_version": new_version})
    database.execute((queries / "news.sql").read_text("utf-8"))


def _record_run(database: db.Connection, newest: Path | None, run: Mapping[str, Any]) -> None:
    if newest and (earlier := intact_table(newest, "runs")):
        database.execute(f"INSERT INTO runs BY NAME FROM {db.read_parquet([earlier])}")
    elif newest:
        message = f"The list of earlier runs in {newest} cannot be read, so it starts anew."
        _note_damage(database, message)
    with_problem = (
        "SELECT DISTINCT station_id FROM problems WHERE station_id IS NOT NULL AND kind ="
    )
    row = {
        **run,
        "finished_at": utc_now(),
        "stations_selected": db.count(database, "FROM stations"),
        "stations_published": db.count(database, "SELECT DISTINCT station_id FROM design_values"),
        "stations_stale": db.count(database, f"{with_problem} 'stale'"),
        "stations_failed": db.count(database, f"{with_problem} 'failed'"),
        "product_version": __version__,
        "format_version": FORMAT_VERSION,
    }
    database.from_arrow(RUNS.of_rows([row])).insert_into("runs")


def _carry_history(database: db.Connection, previous: Path | None, newest: Path | None) -> None:
    output = Output(newest.parents[1]) if newest else None
    if output and history.is_lost(output.releases()):
        _note_damage(database, "Every copy of the history is damaged, so it starts anew.")
    history.extend(database, output, previous)


def _note_damage(database: db.Connection, message: str) -> None:
    query = "INSERT INTO problems (kind, message) VALUES ('damaged_release', ?)"
    database.execute(query, [message])


def _export(folder: Path, database: db.Connection, table: Definition) -> None:
    path = folder / f"{table.name}.parquet"
    options = f"FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE {_ROWS_A_GROUP}"
    ((rows,),) = database.execute(f"COPY {table.name} TO {literal(path)} ({options})").fetchall()
    if rows_in(path) != rows:
        raise RunError(f"Nothing was published, as {path.name} was not written whole.")
