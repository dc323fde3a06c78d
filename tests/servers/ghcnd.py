"""An archive of invented stations, served on loopback as NOAA serves its own, faults and all."""

import gzip
import hashlib
import io
import tarfile
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np

MISSING = -9999


@dataclass
class Gauge:
    """Invented daily values in NOAA's units, from 1 January of `first_year`."""

    station_id: str
    values: np.ndarray
    first_year: int = 1990
    name: str = "INVENTED"
    latitude: float = 40.0
    longitude: float = -105.0
    state: str = ""
    code: str = "PRCP"
    flags: dict = field(default_factory=dict)

    @classmethod
    def rainy(cls, number, years=25, **fields):
        random = np.random.default_rng(number)
        days = int(365.25 * years)
        values = (random.random(days) < 0.25) * random.pareto(8, days) * 600
        fields = {"latitude": 40 + number / 10, "name": f"INVENTED {number}", **fields}
        return cls(f"ZZX{number:08d}", values.round().astype(int), **fields)

    @property
    def days(self):
        return np.datetime64(f"{self.first_year}-01-01") + np.arange(len(self.values))

    def set(self, day, value, flags="   "):
        self.values[(np.datetime64(day) - self.days[0]).astype(int)] = value
        self.flags[day] = flags

    def entries(self):
        for day, value in zip(self.days.astype(str).tolist(), self.values.tolist(), strict=True):
            if value != MISSING:
                yield day, value, self.flags.get(day, "   ")

    def dly(self):
        months = {}
        for day, value, flags in self.entries():
            month = months.setdefault(day[:4] + day[5:7], ["-9999   "] * 31)
            month[int(day[8:]) - 1] = f"{value:5d}{flags}"
        lines = (f"{self.station_id}{m}{self.code}{''.join(days)}\n" for m, days in months.items())
        return "".join(lines).encode()

    def csv(self):
        return "".join(
            f"{self.station_id},{day.replace('-', '')},{self.code},{value},"
            f"{','.join(flags).replace(' ', '')},0700\n"
            for day, value, flags in self.entries()
        ).encode()


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    stall: bool = False
    cut_off: bool = False


class Archive:
    def __init__(self):
        self.gauges, self.files, self.requests = {}, {}, []
        self.faults = {}
        """By part of a path: one reply for every request, or a list of them to use up."""
        self.edition = 0
        """Counts rebuilds, which change every ETag."""
        self.stalled = threading.Event()
        self._released = threading.Event()
        self._busy = self.most_at_once = 0
        self._counting = threading.Lock()

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.archive = self
        self._server.handle_error = lambda *_: None  # clients are killed on purpose
        self.url = f"http://127.0.0.1:{self._server.server_port}/"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._released.set()
        self._server.shutdown()
        self._server.server_close()

    def put(self, *gauges, packed=False):
        for gauge in gauges:
            self.gauges[gauge.station_id] = gauge
            if packed:
                self.files[f"by_station/{gauge.station_id}.csv.gz"] = gzip.compress(gauge.csv(), 1)
            else:
                self.files[f"all/{gauge.station_id}.dly"] = gauge.dly()
        listed = [
            (g, f"{g.station_id} {g.latitude:8.4f} {g.longitude:9.4f}")
            for g in self.gauges.values()
        ]
        self.files["ghcnd-stations.txt"] = "".join(
            f"{place}  100.0 {g.state:2} {g.name:44}\n" for g, place in listed
        ).encode()
        self.files["ghcnd-inventory.txt"] = "".join(
            f"{place} {g.code} {g.first_year} {str(g.days[-1])[:4]}\n" for g, place in listed
        ).encode()
        self.files["ghcnd-countries.txt"] = b"GM Germany\nZZ Invented Land \n"
        self.files["ghcnd-states.txt"] = b"CO COLORADO\nNY NEW YORK\n"

    def tarball(self, **more):
        members = {f"ghcnd_{name}": body for name, body in self.files.items() if ".dly" in name}
        packed = io.BytesIO()
        with tarfile.open(fileobj=packed, mode="w:gz", compresslevel=1) as tar:
            for name, body in (more | members).items():
                member = tarfile.TarInfo(name)
                member.size = len(body)
                tar.addfile(member, io.BytesIO(body))
        return packed.getvalue()

    def write_to(self, folder):
        for name, body in self.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(body)
        return folder

    def statuses(self, part):
        return [status for path, status, _ in self.requests if part in path and status != 404]

    def reply_to(self, path, headers):
        for part, fault in self.faults.items():
            if part in path and fault and path in self.files:
                return fault.pop(0) if isinstance(fault, list) else fault
        if path not in self.files:
            return Reply(b"<html>Not found</html>", 404)
        tag = f'"{hashlib.sha256(self.files[path]).hexdigest()[:12]}-{self.edition}"'
        if headers["If-None-Match"] == tag:
            return Reply(status=304)
        return Reply(self.files[path], headers={"ETag": tag})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        archive = self.server.archive
        reply = archive.reply_to(self.path[1:], self.headers)
        archive.requests.append((self.path[1:], reply.status, dict(self.headers)))
        if reply.stall:
            archive.stalled.set()
            archive._released.wait(120)
            return
        with archive._counting:
            archive._busy += 1
            archive.most_at_once = max(archive.most_at_once, archive._busy)
        archive._released.wait(0.002)
        with archive._counting:
            archive._busy -= 1
        self.send_response(reply.status)
        for name, value in ({"Content-Length": len(reply.body)} | reply.headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body[: len(reply.body) // 2] if reply.cut_off else reply.body)

    def log_message(self, *_):
        pass
