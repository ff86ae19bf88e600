"""A web server on loopback that answers each request as a test has scripted it."""

import socket
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def reply(body=b"", status=200, headers=None, promised=None, stall=False):
    """One answer; `promised` is a Content-Length other than the true one."""

    def send(request):
        request.send_response(status)
        for name, value in {"Content-Length": promised or len(body), **(headers or {})}.items():
            request.send_header(name, str(value))
        request.end_headers()
        request.wfile.write(body)
        if stall:
            request.server.closing.wait(30)

    return send


@contextmanager
def serving(*replies, tls=None):
    """Yield the server's address and the paths asked for. The last reply is repeated."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            with suppress(ConnectionError):
                replies[min(len(asked), len(replies)) - 1](self)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.closing = threading.Event()
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}", asked
        finally:
            server.closing.set()
            server.shutdown()


@contextmanager
def refusing():
    """Yield an address on loopback that is ours, and at which nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{reserved.getsockname()[1]}"
