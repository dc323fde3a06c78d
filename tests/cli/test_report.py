import pytest
import typer
from typer.testing import CliRunner

from returnlevels.cli.report import report
from returnlevels.errors import InputError
from tests.reports import invented
from tests.reports.reading import Page


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    gauges = [
        invented.gauge("ZZ1", "INVENTED ALDER", invented.maxima(1)),
        invented.gauge("ZZ2", "INVENTED BIRCH", invented.maxima(2, n=5)),
    ]
    invented.publish(folder, gauges)
    return folder


def run(*arguments):
    app = typer.Typer()
    app.command()(report)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_a_station_is_found_by_name_and_its_page_is_named(out):
    page = out / "reports" / "stations" / "ZZ1.html"
    lines = run("alder", "--out", out, "--units", "us").stdout.splitlines()
    assert lines == [f"Station page: {page}", f"Report: {out / 'reports' / 'index.html'}"]
    assert Page(page).tables[0][0][1] == "Design level in"


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml")])
def test_figures_are_saved_as_files(out, kind, start):
    run("ZZ2", "--out", out, "--figures", kind)
    for name in ("stations/ZZ2/precipitation/1d/series", "network/precipitation/1d/pearson"):
        assert (out / "reports" / "figures" / f"{name}.{kind}").read_bytes().startswith(start)


def test_a_misspelt_station_gets_a_suggestion(out):
    with pytest.raises(InputError, match="did you mean ZZ1"):
        run("INVENTED ALDRE", "--out", out)


def test_a_folder_without_a_release_says_how_to_make_one(tmp_path):
    with pytest.raises(InputError, match="returnlevels run"):
        run("--out", tmp_path)
