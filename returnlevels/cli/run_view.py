"""What a finished run prints."""

import shlex
from pathlib import Path

from returnlevels.cli.options import output_folder
from returnlevels.cli.output import print_rows, rounder
from returnlevels.flows import Summary
from returnlevels.safe_text import printable
from returnlevels.storage import database as db
from returnlevels.storage.definition import Row
from returnlevels.storage.glance import glance_at

_SAMPLE = """
    FROM design_values
    WHERE return_period = (
        SELECT arg_min(return_period, abs(return_period - 100)) FROM design_values
    )
    ORDER BY row_number() OVER (PARTITION BY analysis, duration ORDER BY n_years DESC, station_id),
        analysis, duration_hours
    LIMIT 5"""
_SITES = """
    SELECT *, 'site' AS station_id, site AS name, design_level / interval_factor AS level
    FROM site_values
    WHERE return_period = (SELECT arg_min(return_period, abs(return_period - 100)) FROM site_values)
    ORDER BY row_number() OVER (PARTITION BY site ORDER BY analysis, abs(duration_hours - 24)), site
    LIMIT 5"""
_QUERY = "SELECT name, duration, design_level, unit FROM design_values WHERE return_period = {:g}"


def print_run(summary: Summary) -> None:
    with glance_at(summary.release, "design_values", "site_values") as database:
        stations, sites = db.rows(database, _SAMPLE), db.rows(database, _SITES)
    period = (stations + sites)[0]["return_period"]
    print_news(summary)
    _print_design_values([row for row in stations + sites if row["return_period"] == period])
    print_next_steps(summary, stations[0]["station_id"] if stations else None, period)


def print_news(summary: Summary) -> None:
    print("", *map(printable, summary.lines), "", sep="\n")


def _print_design_values(sample: list[Row]) -> None:
    rows = []
    for row in sample:
        number = rounder(abs(row["design_level"]))
        rows.append(
            [
                row["station_id"],
                row["name"],
                f"{row['analysis']} {row['duration']}",
                f"{number(row['design_level'])} {row['unit']}",
                f"{number(row['design_lower'])} to {number(row['design_upper'])}",
                number(row["level"]),
                {"check": "CHECK BEFORE USE", "note": "notes"}.get(row["severity"], ""),
            ]
        )
    level = f"{sample[0]['return_period']:g}-year design level"
    print_rows(["Station", "Name", "Series", level, "Interval", "Before factor", "Warnings"], rows)


def print_next_steps(summary: Summary, station_id: str | None, period: float) -> None:
    out = summary.release.parents[1]
    flag = "" if out == output_folder(None).absolute() else f" --out {shlex.quote(_short(out))}"
    current = out / "current" if (out / "current").exists() else summary.release
    print(f"\nTables: {_short(current / db.FILE_NAME)} and {_short(current / 'parquet')}")
    if station_id is None:
        print(f'Try:    returnlevels sql "FROM site_values WHERE return_period = {period:g}"{flag}')
    else:
        print(f"Try:    returnlevels show {printable(shlex.quote(station_id))}{flag}")
        print(f'        returnlevels sql "{_QUERY.format(period)}"{flag}')
    if summary.report:
        print(f"Report: {_short(summary.report)}")


def _short(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
