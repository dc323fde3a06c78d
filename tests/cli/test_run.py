import os
import socket

import pytest

from returnlevels.tasks import gauges
from tests.servers.ghcnd import Gauge, Reply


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


def test_the_gauges_of_the_cached_lists_serve_the_flow_unless_a_list_changed(
    cli, archive, query, prefect_url, monkeypatch
):
    made, make = [], gauges._long
    monkeypatch.setattr(gauges, "_long", lambda *given: made.append(1) or make(*given))

    def run():
        made.clear()
        assert cli("run", "--archive", archive.url, "--station", "ZZX00000001")[0] == 0
        return query("SELECT neighbours FROM fits WHERE recommended")[0][0]

    archive.put(Gauge.rainy(4, years=12))
    assert run() == 2
    assert (run(), len(made)) == (2, 1)
    archive.put(Gauge.rainy(4))  # now long enough, which only the inventory tells
    assert run() == 3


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
