import csv
import json

import pytest

from returnlevels.reports import write_reports
from tests.reports import invented


def table_of(folder):
    with (folder / "design_values.csv").open(encoding="utf-8-sig", newline="") as file:
        return {
            (row["station_id"], float(row["return_period"])): row for row in csv.DictReader(file)
        }


def test_csv_holds_every_design_value_and_no_formula(report):
    table = table_of(report.folder)
    assert len(table) == 4 * 9
    expected = invented.design_level(report.release, "ZZ1", 100)
    assert float(table["ZZ1", 100]["design_level"]) == pytest.approx(expected, rel=1e-6)
    assert table["ZZ1", 100]["longitude"] == "-100.0"
    assert table["ZZ1", 100]["release_id"] == report.release.name
    assert table["ZZ2", 100]["name"] == "'=1+1"
    assert table["ZZ5", 100]["name"] == "INVENTED Rivière"


def test_us_units_convert_every_level(report, tmp_path, no_figures):
    write_reports(report.release, tmp_path, ["ZZ4"], units="us")
    metric, us = table_of(report.folder), table_of(tmp_path)
    for station, unit, size in (("ZZ1", "in", 25.4), ("ZZ5", "cfs", 0.028316847)):
        assert us[station, 100]["unit"] == unit
        for name in ("design_level", "design_lower", "design_upper", "level", "lower", "upper"):
            converted = size * float(us[station, 100][name])
            assert converted == pytest.approx(float(metric[station, 100][name]), rel=1e-5)


def test_geojson_has_a_feature_for_each_series_with_longitude_first(report):
    collection = json.loads((report.folder / "design_values.geojson").read_text())
    features = {f["properties"]["station_id"]: f for f in collection["features"]}
    assert sorted(features) == ["../a b", "ZZ1", "ZZ2", "ZZ5"]
    assert features["ZZ1"]["geometry"] == {"type": "Point", "coordinates": [-100.0, 40.0]}
    assert features["ZZ5"]["geometry"] is None
    assert features["ZZ2"]["properties"]["name"] == "=1+1"
    expected = invented.design_level(report.release, "ZZ1", 25)
    assert features["ZZ1"]["properties"]["design_level_25"] == pytest.approx(expected, rel=1e-6)
