"""What the imitations of ECCC's and USGS's services share: a loopback server that can fail."""

import json
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


@dataclass
class Request:
    collection: str
    query: dict
    headers: dict


@dataclass
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)


WEB_PAGE = Reply(body=b"<!DOCTYPE html><html><body>Down for maintenance</body></html>")


def change_first_row(**changes):
    return lambda page: page["features"][0]["properties"].update(changes)


class OgcServer:
    """A context manager. A subclass's `page` answers each request."""

    prefix = ""

    def __init__(self):
        self.requests = []
        self.tamper = lambda request, page: None
        """May change the page in place, or return a `Reply` to send instead."""

    def page(self, request):
        raise NotImplementedError

    def asked(self, collection):
        return [request for request in self.requests if request.collection == collection]

    def answer(self, path, headers):
        parts = urlsplit(path)
        collection = parts.path.removeprefix(f"{self.prefix}/collections/").removesuffix("/items")
        request = Request(collection, dict(parse_qsl(parts.query)), headers)
        self.requests.append(request)
        page = self.page(request)
        if isinstance(page, Reply):
            return page
        page["timeStamp"] = f"differs on every reply: {len(self.requests)}"
        reply = self.tamper(request, page)
        return reply if isinstance(reply, Reply) else Reply(body=json.dumps(page).encode())

    def __enter__(self):
        service = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                reply = service.answer(self.path, dict(self.headers))
                self.send_response(reply.status)
                for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(reply.body)

            def log_message(self, *arguments):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}{self.prefix}"
        threading.Thread(target=self._server.serve_forever, args=(0.005,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self._server.shutdown()
        self._server.server_close()
