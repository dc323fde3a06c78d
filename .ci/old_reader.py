"""Checks that DuckDB 1.4 reads the demo's tables, comments and macros."""

import sys

import duckdb

assert duckdb.__version__.startswith("1.4."), duckdb.__version__
with duckdb.connect(sys.argv[1], read_only=True) as database:
    for name, comment in database.execute(
        "SELECT table_name, comment FROM duckdb_tables()"
    ).fetchall():
        assert comment, name
        database.execute(f"FROM {name}").fetchall()
    agree = database.execute("""
        SELECT
            bool_and(abs(return_level(station_id, return_period) / level - 1) < 1e-9),
            bool_and(abs(design_level(station_id, return_period) / design_level - 1) < 1e-9),
            bool_and(abs(return_period(station_id, level) / return_period - 1) < 1e-6),
            (SELECT count(*) = 3 FROM nearest_stations(-29, -149, n := 3)),
            round(exceedance_chance(100, 50), 3) = 0.395
        FROM design_values""").fetchone()
    assert all(agree), agree
print(f"DuckDB {duckdb.__version__} reads the release.")
