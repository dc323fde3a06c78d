import json

import pytest

from tests.servers.ghcnd import Gauge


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
