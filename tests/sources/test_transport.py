import gzip
import socket
import threading
import time
from contextlib import suppress

import pytest

from returnlevels.sources.retrying import DownloadError, NotFound, Unreachable
from returnlevels.sources.transport import Client
from tests.servers.ghcnd import Reply

FILE = "all/ZZX00000001.dly"


@pytest.fixture
def pauses(monkeypatch):
    """The pauses that the client asks for, in place of waiting them out."""
    asked, really_sleep = [], time.sleep

    def sleep(seconds):
        if threading.current_thread() is not threading.main_thread():
            really_sleep(seconds)  # the threads that earlier tests' Prefect left running
        elif seconds:
            asked.append(seconds)

    monkeypatch.setattr(time, "sleep", sleep)
    return asked


def test_a_request_names_the_product_and_is_conditional_the_second_time(archive):
    client = Client()
    first = client.get(archive.url + FILE)
    assert first.body == archive.files[FILE]
    assert client.get(archive.url + FILE, first.validators) is None
    assert archive.statuses(FILE) == [200, 304]
    assert archive.requests[0][2]["User-Agent"].startswith("returnlevels/")


def test_a_date_of_last_change_is_sent_back(archive):
    stamp = "Sun, 02 Mar 2025 19:00:00 GMT"
    archive.faults[FILE] = [Reply(b"x", headers={"Last-Modified": stamp})]
    client = Client()
    client.get(archive.url + FILE, client.get(archive.url + FILE).validators)
    assert archive.requests[1][2]["If-Modified-Since"] == stamp


@pytest.mark.parametrize(
    "fault", [Reply(status=403), Reply(status=503), Reply(b"ab", cut_off=True)]
)
def test_a_passing_fault_is_retried_after_growing_pauses(archive, pauses, fault):
    archive.faults[FILE] = [fault] * 3
    assert Client().get(archive.url + FILE).body == archive.files[FILE]
    assert [int(pause) for pause in pauses] == [1, 2, 4]


def test_retry_after_is_waited_out(archive, pauses):
    archive.faults[FILE] = [Reply(status=429, headers={"Retry-After": "100"})]
    assert Client(backoff=0).get(archive.url + FILE)
    assert pauses == [pytest.approx(100, abs=10)]


def test_a_server_that_asks_for_an_hour_is_left_alone(archive):
    archive.faults[FILE] = [Reply(status=429, headers={"Retry-After": "3600"})]
    client = Client()
    for _ in range(2):
        with pytest.raises(DownloadError, match="pause of 3600 s"):
            client.get(archive.url + FILE)
    assert len(archive.requests) == 1


def test_a_missing_file_is_not_retried(archive):
    with pytest.raises(NotFound):
        Client().get(archive.url + "absent")
    assert len(archive.requests) == 1


@pytest.mark.parametrize(("fault", "most"), [(Reply(status=503), 48), (Reply(stall=True), 8)])
def test_a_server_that_fails_everyone_is_given_up_on(archive, fault, most):
    archive.faults[FILE] = fault
    client = Client(timeout=0.05, backoff=0)
    for _ in range(100):
        with pytest.raises(DownloadError) as failure:
            client.get(archive.url + FILE)
    assert "given up on" in str(failure.value)
    assert len(archive.requests) <= most


def test_scattered_failures_do_not_add_up(archive):
    archive.faults[FILE] = Reply(status=503)
    client = Client(retries=0)
    for _ in range(30):
        with suppress(DownloadError):
            client.get(archive.url + FILE)
        assert client.get(archive.url + "ghcnd-states.txt")


def test_no_connection_is_tried_twice_and_then_no_more(pauses):
    client = Client()
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for _ in range(5):
            with pytest.raises(Unreachable, match=r"cannot connect to 127\.0\.0\.1"):
                client.get(f"http://127.0.0.1:{closed.getsockname()[1]}/")
    assert len(pauses) == 1


def test_a_download_that_announces_too_much_is_refused_unread(archive):
    archive.faults[FILE] = Reply(b"x", headers={"Content-Length": str(10**10)})
    with pytest.raises(DownloadError, match="limit of 64 MiB"):
        Client().get(archive.url + FILE)


def test_a_small_download_that_unpacks_to_too_much_is_refused(archive):
    bomb = gzip.compress(bytes(2**24)) * 1000
    archive.faults[FILE] = Reply(bomb, headers={"Content-Encoding": "gzip"})
    with pytest.raises(DownloadError, match="limit of 64 MiB"):
        Client().get(archive.url + FILE)
