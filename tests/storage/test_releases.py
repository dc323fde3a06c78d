import json
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from returnlevels.core.vocabulary.records import Observations
from returnlevels.errors import RunError
from returnlevels.storage import database as db
from returnlevels.storage.parts import rows_in
from returnlevels.storage.releases import Output, verify
from returnlevels.storage.tables import TABLES
from tests.invented import rain, released, station

ANALYST = """
import duckdb, sys
database = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "read-only")
print(flush=True)
input()
if sys.argv[2] != "read-only":
    database.execute("CREATE TABLE mine AS FROM design_values; DELETE FROM stations")
print(database.execute("SELECT min(station_id) FROM design_values").fetchone()[0], flush=True)
input()
"""


def release_of(folder, station_id="A", **options):
    return released(folder, [Observations(station(station_id), (rain(1, 12),))], **options)


def test_every_table_is_in_both_forms_with_comments(out, query):
    release = release_of(out)
    for name, table in TABLES.items():
        parquet = pq.read_table(release / "parquet" / f"{name}.parquet")
        assert parquet.schema.types == table.schema.types
        assert [tuple(row.values()) for row in parquet.to_pylist()] == query(f"FROM {name}")
    described = (
        "SELECT count(*), count(comment) FROM duckdb_columns() WHERE list_contains(?, table_name)"
    )
    columns = sum(len(table.columns) for table in TABLES.values())
    assert query(described, list(TABLES)) == [(columns, columns)]
    assert query("FROM duckdb_tables() WHERE comment IS NULL") == []


def test_no_column_is_a_reserved_word():
    words = duckdb.sql(
        "SELECT keyword_name FROM duckdb_keywords() WHERE keyword_category = 'reserved'"
    )
    names = {column.name for table in TABLES.values() for column in table.columns}
    assert not names & {word for (word,) in words.fetchall()}


def test_the_file_is_in_a_format_that_older_duckdb_opens(out, query):
    release_of(out)
    version = "SELECT tags['storage_version'] FROM duckdb_databases() WHERE NOT internal"
    assert query(version) == [("v1.2.0+",)]


@pytest.mark.parametrize("name", ["it's", "a[1]*", "station_id=7", "pluie é"])
def test_a_folders_name_is_only_a_name(tmp_path, query, name):
    release_of(tmp_path / name)
    release_of(tmp_path / name)
    assert query("SELECT station_id FROM stations", folder=tmp_path / name) == [("A",)]
    assert query("SELECT count(*) FROM runs", folder=tmp_path / name) == [(2,)]


@pytest.mark.parametrize(
    ("alter", "fault"),
    [
        (lambda t: t | {"fits": pa.concat_tables([t["fits"]] * 2)}, "fits stands twice"),
        (lambda t: t | {"stations": t["stations"].slice(0, 0)}, "belongs to no station"),
        (lambda t: t | {"design_values": t["design_values"].slice(0, 0)}, "no station gives"),
    ],
)
def test_a_release_that_fails_a_check_does_not_become_current(out, alter, fault):
    good = release_of(out)
    with pytest.raises(RunError, match=fault):
        release_of(out, alter=alter)
    assert Output(out).releases() == [good] == [Output(out).current()]


def test_a_parquet_file_that_is_cut_off_is_not_published(out, monkeypatch):
    def cut_first(path):
        if path.name == "fits.parquet":
            path.write_bytes(path.read_bytes()[:-20])
        return rows_in(path)

    monkeypatch.setattr("returnlevels.storage.building.rows_in", cut_first)
    with pytest.raises(RunError, match="Nothing was published"):
        release_of(out)
    assert Output(out).releases() == []


@pytest.mark.parametrize("mode", ["read-only", "read-write"])
def test_an_analyst_neither_blocks_nor_harms_a_release(out, query, mode):
    release_of(out, "OLD")
    line = [sys.executable, "-c", ANALYST, out / "current/returnlevels.duckdb", mode]
    with subprocess.Popen(
        line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as analyst:
        analyst.stdout.readline()
        with db.connect(Output(out).readable()) as database:
            assert database.sql("SELECT return_level('OLD', 10) > 0").fetchall() == [(True,)]
        new = release_of(out, "NEW")
        print(file=analyst.stdin, flush=True)
        assert analyst.stdout.readline() == "OLD\n"
        analyst.kill()
    assert not list(new.glob("*.wal"))
    assert query("SELECT station_id FROM stations") == [("NEW",)]
    release_of(out, "NEWER")
    assert query("SELECT count(*) FROM runs") == [(3,)]


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_a_writer_cannot_leave_its_log_in_a_later_release(out, query):
    """DuckDB 1.4 opens its log by the path that it was given; .ci/run tries the real one."""
    old = release_of(out, "OLD")
    line = [sys.executable, "-c", ANALYST, out / "current/returnlevels.duckdb", "read-write"]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as analyst:
        analyst.stdout.readline()
        for _ in range(2):
            new = release_of(out, "NEW", keep=1)
            with pytest.raises(FileNotFoundError):
                (out / "current/returnlevels.duckdb.wal").open("ab")
            assert Output(out).releases() == [old, Output(out).current()] == [old, new]
        assert query("SELECT station_id FROM stations") == [("NEW",)]
        verify(out / "current")
        analyst.kill()
    assert [release_of(out, keep=1)] == [(out / "current").resolve()] == Output(out).releases()
    assert not list(out.glob(".*shield"))


def test_a_pinned_release_is_kept_besides_the_others(out, cli):
    first = release_of(out)
    assert cli("pin")[0] == 0
    later = [release_of(out, keep=2) for _ in range(3)]
    assert Output(out).releases() == [first, *later[1:]]
    status, _, errors = cli("pin", "../cache")
    assert (status, first.name in errors) == (2, True)
    assert cli("pin", first, "--remove")[0] == 0
    assert [later[-1], release_of(out, keep=2)] == Output(out).releases()


def test_a_copied_release_works_anywhere(out, tmp_path):
    copy = shutil.copytree(release_of(out), tmp_path / "elsewhere")
    shutil.rmtree(out)
    with db.connect(Output(copy).readable()) as database:
        assert database.execute("SELECT return_period('A', return_level('A', 40))").fetchone()[
            0
        ] == pytest.approx(40)


def test_an_output_folder_copied_without_its_link_can_be_published_to(out, tmp_path):
    release_of(out)
    copy = shutil.copytree(out, tmp_path / "copy")
    assert release_of(copy) == (copy / "current").resolve()


def test_old_releases_are_pruned_and_their_runs_remembered(out, query):
    made = [release_of(out, keep=2) for _ in range(4)]
    assert Output(out).releases() == made[2:]
    assert query("SELECT release_id FROM runs") == [(release.name,) for release in made]


def test_rollback_returns_to_the_release_that_was_current(out, query):
    first, _ = release_of(out, "GOOD"), release_of(out, "BAD")
    assert Output(out).roll_back() == first
    release_of(out, "WORSE", keep=2)
    assert Output(out).roll_back() == first
    assert query("SELECT station_id FROM stations") == [("GOOD",)]
    with pytest.raises(RunError, match="No release older"):
        Output(out).roll_back()


def test_a_damaged_release_is_not_rolled_back_to_and_does_not_stop_the_next(out, query):
    (release_of(out) / "parquet/design_values.parquet").write_bytes(b"PAR1")
    release_of(out)
    assert query("SELECT kind FROM problems") == [("damaged_release",)]
    with pytest.raises(RunError, match=r"design_values\.parquet is not as published"):
        Output(out).roll_back()


def test_a_text_file_stands_in_where_links_cannot_be_made(out, monkeypatch):
    def refuse(*_, **__):
        raise OSError(1314, "A required privilege is not held by the client")

    first = release_of(out)
    with monkeypatch.context() as windows:
        windows.setattr(Path, "symlink_to", refuse)
        windows.setattr("returnlevels.storage.current._make_junction", lambda *_: None)
        second = release_of(out)
        assert (out / "current.txt").read_text() == f"{second.name}\n"
        assert not (out / "current").exists()
        assert Output(out).readable() == second
        assert Output(out).roll_back() == first
    assert release_of(out) == Output(out).current() == (out / "current").resolve()


def test_a_newer_format_is_refused(out):
    (release_of(out) / "manifest.json").write_text(json.dumps({"format_version": 2}))
    with pytest.raises(RunError, match="format 2, newer than the format 1"):
        Output(out).readable()
