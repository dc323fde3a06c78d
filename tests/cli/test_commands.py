import csv
import io
import json
import os
import socket
import subprocess
import sys

import pytest

from returnlevels.core.records import Observations, Station
from tests.invented import rain, released
from tests.servers.ghcnd import Gauge, Reply


@pytest.fixture
def release(out):
    names = {"A1": "INVENTED MILL CREEK", "A2": "INVENTED MILL POND", "B1": "=1+1\x1b[2J"}
    stations = (Station(key, name, "file") for key, name in names.items())
    return released(out, [Observations(s, (rain(i, 20),)) for i, s in enumerate(stations)])


def test_the_demo_runs_quietly_with_no_server_and_an_empty_prefect_home(command, tmp_path, query):
    environment = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
    done = command("demo", env=environment | {"PREFECT_HOME": str(tmp_path / "prefect")})
    assert done.returncode == 0, done.stderr
    assert all(line.endswith("…") for line in done.stderr.splitlines())
    assert "Published 29 of 30 stations" in done.stdout
    assert done.stdout.splitlines()[-1] == "Report: demo/reports/index.html"
    held = int(done.stdout.split(" intervals hold the truth")[0].split()[-1])
    assert held >= 22  # 90% of 29, less two and a half standard deviations
    kinds = query("SELECT DISTINCT kind FROM problems ORDER BY 1", folder=tmp_path / "demo")
    assert kinds == [("failed_quality_control",), ("too_short",)]


def test_the_demo_does_not_replace_real_stations(cli, release, prefect_url):
    status, _, errors = cli("demo", "--out", "data")
    assert (status, "holds real stations" in errors) == (2, True)


def test_run_takes_a_quick_analysis_and_exits_with_3_on_a_stale_station(
    cli, archive, query, prefect_url
):
    flags = (
        "--archive",
        archive.url,
        "--all",
        "--duration",
        "3d",
        "--duration",
        "1d",
        "--window",
        "moving",
    )
    status, output, _ = cli("run", *flags)
    assert status == 0
    assert query("SELECT window_type, durations FROM analyses") == [("moving", ["1d", "3d"])]
    suggested = output.split('returnlevels sql "')[1].split('"')[0]
    assert len(query(suggested)) == 6

    archive.faults["ZZX00000002"] = Reply(b"")
    status, output, _ = cli("run", *flags)
    assert (status, "ZZX00000002: The download is stale" in output) == (3, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "No stations are selected"),
        (["--station", "ZZX0000001"], "did you mean ZZX00000001 (INVENTED 1)"),
        (["--country", "DE"], "Codes are FIPS, not ISO"),
        (["--country", "Germany"], "No station in the archive matches"),
        (["--state", "Colorada"], "did you mean Colorado?"),
        (["--near", "40"], "not a latitude and a longitude"),
        (["--all", "--element", "snow"], "did you mean 'snowfall'?"),
        (["--all", "--duration", "3"], "write it like 5min"),
        (["--all", "--duration", "24h"], "daily, so they cannot give 24h"),
        (["--all", "--config", "absent.toml"], "Cannot read the settings file"),
        (["--all", "--archive", "absent"], "is no folder, tarball or"),
        (["--all", "--archive", "."], "has no ghcnd-stations.txt"),
        (["--all", "--out", f"{os.devnull}/data"], "Cannot write to the folder"),
    ],
)
def test_bad_input_gets_one_sentence_and_status_2(cli, archive, prefect_url, arguments, message):
    status, output, errors = cli("run", "--archive", archive.url, *arguments)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert message in errors


def test_no_network_points_to_the_demo_and_a_local_archive(cli, prefect_url):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}"
        status, _, errors = cli("run", "--archive", url, "--station", "USW00094728")
    assert status == 1
    assert "`returnlevels demo`, or give --archive" in errors


@pytest.mark.parametrize(
    ("arguments", "numbers"),
    [
        (["québec"], [4]),
        (["Fort Quebec, airport"], [4]),
        (["--state", "new york"], [5]),
        (["--state", "ny", "--station", "zzx00000001"], [5, 1]),
        (["--country", "Invented Land", "invented 2"], [2]),
        (["--near", "40.32,-105", "--radius", "20"], [3, 4, 2]),
    ],
)
def test_stations_finds_by_name_and_by_each_flag(cli, archive, arguments, numbers):
    archive.put(
        Gauge.rainy(4, name="FT QUEBEC AP"), Gauge.rainy(5, years=30, state="NY", latitude=43)
    )
    _, output, _ = cli("stations", "--archive", archive.url, "--format", "json", *arguments)
    found = json.loads(output)
    assert [int(row["station_id"][3:]) for row in found] == numbers
    assert found[-1]["first_year"] == 1990


def test_show_leads_with_the_design_level_and_can_use_inches(cli, release, query):
    ((design, observed),) = query(
        "SELECT design_level, level FROM design_values "
        "WHERE station_id = 'A1' AND return_period = 100"
    )
    for units, size, digits in [("metric", 1, 1), ("us", 25.4, 2)]:
        _, output, _ = cli("show", "creek", "--units", units)
        (row,) = [line.split() for line in output.splitlines() if line.startswith("  100")]
        assert (row[1], row[5]) == (f"{design / size:.{digits}f}", f"{observed / size:.{digits}f}")
    assert "The record is short: 20 usable years." in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["show", "mill"], "fits 2 stations"),
        (["show", "invented mil crek"], "did you mean A1"),
        (["show", "A1", "--out", "elsewhere"], "There is no release in elsewhere"),
        (["sql", "SELECT levl FROM design_values"], "levl"),
        (["sql", "DROP TABLE fits"], "read-only"),
        (["serve"], "needs a settings file"),
    ],
)
def test_a_reading_command_explains_what_it_cannot_do(cli, release, arguments, message):
    status, _, errors = cli(*arguments)
    assert (status, errors.count("\n")) == (2, 1)
    assert message in errors


def test_sql_prints_only_data_and_text_stays_text(cli, release):
    select = "SELECT name, -1.5 AS minus, first_date FROM stations WHERE station_id = 'B1'"
    as_json, as_csv, as_table = (
        cli("sql", select, "--format", f)[1] for f in ("json", "csv", "table")
    )
    assert json.loads(as_json) == [
        {"name": "=1+1\x1b[2J", "minus": -1.5, "first_date": "1980-01-01"}
    ]
    assert list(csv.reader(io.StringIO(as_csv)))[1] == ["'=1+1\x1b[2J", "-1.5", "1980-01-01"]
    assert "\x1b" not in as_table


def test_json_keeps_columns_that_share_a_name(cli, release):
    _, output, _ = cli("sql", "SELECT 1 AS level, 2 AS level", "--format", "json")
    assert list(json.loads(output)[0].values()) == [1, 2]


def test_rollback(cli, release, out):
    released(out, [Observations(Station("C", "INVENTED", "file"), (rain(1, 12),))])
    assert cli("rollback")[0] == 0
    assert (out / "current").resolve() == release
    assert cli("rollback")[0] == 1


@pytest.mark.parametrize(
    ("statement", "heavy"),
    [
        ("import returnlevels.cli", "numpy prefect pydantic duckdb"),
        ("from returnlevels import fit", "prefect matplotlib pandas duckdb"),
    ],
)
def test_nothing_heavy_is_imported_before_it_is_needed(statement, heavy):
    line = [sys.executable, "-c", f"{statement}; import sys; print(*sys.modules)"]
    loaded = subprocess.run(line, capture_output=True, text=True, check=True).stdout.split()
    assert not set(heavy.split()) & set(loaded)
