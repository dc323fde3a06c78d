"""A release that takes over the tables of the one before is as one that was built anew."""

import duckdb
import pyarrow.parquet as pq
import pytest

from returnlevels.core.vocabulary.records import Observations
from returnlevels.storage import building
from returnlevels.storage.releases import verify
from returnlevels.storage.tables import TABLES
from tests.invented import rain, released, station

RECORDS = [Observations(station("A"), (rain(1, 12),))]
OWN = "FROM duckdb_{}() WHERE NOT internal ORDER BY ALL"
DEFINITIONS = (
    "SELECT table_name, comment " + OWN.format("tables"),
    "SELECT table_name, column_index, column_name, data_type, comment " + OWN.format("columns"),
    "SELECT function_name, macro_definition, comment " + OWN.format("functions"),
)


def content(release):
    verify(release)
    names = set(TABLES) - {"runs", "problems"}
    with duckdb.connect(release / "returnlevels.duckdb", read_only=True) as database:
        queries = *DEFINITIONS, *(f"FROM {name}" for name in names)
        found = {query: database.sql(query).fetchall() for query in queries}
    return found | {name: pq.read_table(release / f"parquet/{name}.parquet") for name in names}


@pytest.fixture
def loaded(monkeypatch):
    names, load = [], building._load
    monkeypatch.setattr(building, "_load", lambda *a: names.append(a[-1].name) or load(*a))
    return names


def test_quiet_nights_load_only_their_own_tables_and_do_not_grow(out, query, loaded):
    first = released(out, RECORDS)
    loaded.clear()
    later = [released(out, RECORDS) for _ in range(4)]
    assert set(loaded) == {"problems", "changes", "runs", "history"}
    assert content(later[-1]) == content(first)
    assert query("SELECT count(*) FROM runs") == [(5,)]
    sizes = [(release / "returnlevels.duckdb").stat().st_size for release in later]
    assert sizes[-1] <= max(sizes[:2])


def test_the_changes_of_one_night_are_not_those_of_the_next(out, query):
    released(out, [Observations(station("A"), (rain(2, 12),))])
    released(out, RECORDS)
    assert query("FROM changes")
    released(out, RECORDS)
    assert query("FROM changes") == []


def edit(release):
    with duckdb.connect(release / "returnlevels.duckdb") as database:
        database.execute("UPDATE design_values SET design_level = 1; CREATE TABLE mine (x INT)")


@pytest.mark.parametrize(
    "touch",
    [
        edit,
        lambda release: (release / "returnlevels.duckdb").unlink(),
        lambda release: (release / "parquet/fits.parquet").write_bytes(b"PAR1"),
        lambda release: (release / "parquet/changes.parquet").write_bytes(b"PAR1"),
    ],
    ids=["edited", "lost", "damaged", "damaged where it is not copied"],
)
def test_what_was_touched_is_not_taken_over(out, loaded, touch):
    first = released(out, RECORDS)
    whole = content(first)
    touch(first)
    loaded.clear()
    assert content(released(out, RECORDS)) == whole
    assert set(loaded) == set(TABLES)


def test_a_large_release_is_built_as_a_small_one_is(out, monkeypatch):
    small = content(released(out, RECORDS))
    monkeypatch.setattr(building, "_SMALL_BYTES", 0)
    monkeypatch.setattr(building.unchanged, "take_over", lambda *_: False)
    assert content(released(out, RECORDS)) == small
