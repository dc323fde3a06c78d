import os
import shutil
import signal
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import requests

from tests.processes import free_port, have_ended, started, wait_until, without_a_server
from tests.servers.ghcnd import Reply


def write_settings(folder, archive, schedule):
    (folder / "returnlevels.toml").write_text(
        f'archive = "{archive.url}"\nall = true\nschedule = "{schedule}"\n'
    )


def completed_runs(api):
    runs = requests.post(f"{api}/flow_runs/filter", json={}).json()
    return [run for run in runs if run["deployment_id"] and run["state_type"] == "COMPLETED"]


def test_serve_starts_a_server_publishes_on_schedule_and_leaves_nothing(archive, query, tmp_path):
    write_settings(tmp_path, archive, "* * * * * */5")
    port, log = free_port(), tmp_path / "log"
    environment = without_a_server(
        PREFECT_HOME=tmp_path / "prefect", PREFECT_RUNNER_POLL_FREQUENCY=1
    )
    options = {"log": log, "env": environment, "start_new_session": True}
    with started("returnlevels", "serve", "--port", port, **options) as serve:
        wait_until(lambda: f"UI: http://127.0.0.1:{port}" in log.read_text(), log)
        assert (
            "<title>Prefect"
            in requests.get(f"http://127.0.0.1:{port}/", headers={"Accept": "text/html"}).text
        )
        runs = wait_until(lambda: completed_runs(f"http://127.0.0.1:{port}/api"), log)
        assert runs[0]["auto_scheduled"]
        (tmp_path / "returnlevels.toml").rename(tmp_path / "kept")
        wait_until(lambda: "Nothing was published" in log.read_text(), log)
        (tmp_path / "kept").rename(tmp_path / "returnlevels.toml")
        archive.faults["ZZX00000001"] = Reply(stall=True)
        wait_until(archive.stalled.is_set, log)
        family = serve.children(recursive=True)
        os.killpg(serve.pid, signal.SIGINT)  # Ctrl-C, in the middle of the next run
        assert serve.wait(120) == 0
        wait_until(lambda: have_ended(family), seconds=10)
    assert query("SELECT count(*) FROM stations") == [(3,)]
    assert "Published 3 of 3 stations" in log.read_text()
    assert "Traceback" not in log.read_text()


def test_prefect_yaml_deploys_to_a_process_worker(archive, query, tmp_path, prefect_url):
    def prefect(*arguments):
        line = [sys.executable, "-m", "prefect", "--no-prompt", *arguments]
        done = subprocess.run(line, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    write_settings(tmp_path, archive, "0 5 * * *")
    shutil.copy(Path(__file__).parents[2] / "prefect.yaml", tmp_path)
    requests.post(f"{prefect_url}/work_pools/", json={"name": "returnlevels", "type": "process"})
    prefect("deploy", "--all")

    deployment = requests.get(f"{prefect_url}/deployments/name/returnlevels/nightly").json()
    assert deployment["schedules"][0]["schedule"]["cron"] == "0 5 * * *"
    # Rather than wait for 05:00, schedule the deployment's run for now.
    now = {"type": "SCHEDULED", "state_details": {"scheduled_time": datetime.now(UTC).isoformat()}}
    requests.post(
        f"{prefect_url}/deployments/{deployment['id']}/create_flow_run", json={"state": now}
    )
    log = tmp_path / "log"
    with started("prefect", "worker", "start", "--pool", "returnlevels", log=log, cwd=Path.home()):
        wait_until(lambda: completed_runs(prefect_url), log)
    assert log.read_text().count("Fitting…") == 1
    assert query("SELECT count(*) FROM stations") == [(3,)]
