import sqlite3
from contextlib import closing

from tests.processes import without_a_server


def test_the_demo_runs_quietly_with_no_server_and_an_empty_prefect_home(command, tmp_path, query):
    done = command("demo", env=without_a_server(PREFECT_HOME=tmp_path / "prefect"))
    assert done.returncode == 0, done.stderr
    assert all(line.endswith("…") for line in done.stderr.splitlines())
    assert "Published 29 of 30 stations" in done.stdout
    assert done.stdout.splitlines()[-1] == "Report: demo/reports/index.html"
    (offer,) = [line for line in done.stdout.splitlines() if line.startswith("Its page: ")]
    ((level,),) = query("SELECT max(design_level) FROM site_values", folder=tmp_path / "demo")
    assert f"{level:.1f}" in done.stdout
    assert f"{level:.1f}" in command(*offer.split()[3:-1]).stdout
    held = int(done.stdout.split(" intervals hold the truth")[0].split()[-1])
    assert held >= 22  # 90% of 29, less two and a half standard deviations
    kinds = query("SELECT DISTINCT kind FROM problems ORDER BY 1", folder=tmp_path / "demo")
    assert kinds == [("failed_quality_control",), ("too_short",)]
    # The server stores the states of tasks in batches, and the last must not be lost as it ends.
    with closing(sqlite3.connect(tmp_path / "prefect/prefect.db")) as prefect:
        states = prefect.execute("SELECT name, state_type FROM task_run").fetchall()
    assert {state for _, state in states} == {"COMPLETED"}
    assert any(name.startswith("fit_area") for name, _ in states)


def test_the_demo_does_not_replace_real_stations(cli, release, prefect_url):
    status, _, errors = cli("demo", "--out", "data")
    assert (status, "holds real stations" in errors) == (2, True)
