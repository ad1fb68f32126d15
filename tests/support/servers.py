"""Servers on loopback, for the tests to talk to."""

import base64
import email
import socket
import socketserver
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import takewhile

import psutil


@contextmanager
def web_server(answer, headers=None):
    """`answer(path, body)` gives (status, content), or (status, content, the length to claim). Yields the address."""

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            status, content, *claimed = answer(self.path, self.rfile.read(int(self.headers["Content-Length"] or 0)))
            self.send_response(status)
            self.send_header("Content-Length", str(claimed[0] if claimed else len(content)))
            for header in (headers or {}).items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(content)

        do_GET = do_POST = respond

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        try:
            yield f"127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@contextmanager
def mail_server(received, port=0, refuses=(), largest_bytes=10**6):
    """Adds (recipient, message) to `received`, and each login as ("login", its text). Yields the port."""

    class Mailbox(socketserver.StreamRequestHandler):
        def handle(self):
            self.wfile.write(b"220 ready\r\n")
            to = []
            for line in self.rfile:
                words, reply = line.decode().split(), b"250 ok"
                if words[0].lower() == "ehlo":
                    reply = b"250-hello\r\n250 AUTH PLAIN"
                elif words[0].lower() == "auth":
                    received.append(("login", base64.b64decode(words[2]).decode()))
                    reply = b"235 ok"
                elif words[0].lower() == "rcpt" and (name := words[1][4:-1]) in refuses:
                    reply = b"550 no such user"
                elif words[0].lower() == "rcpt":
                    to.append(name)
                elif words[0].lower() == "data":
                    self.wfile.write(b"354 go on\r\n")
                    content = b"".join(takewhile(lambda each: each != b".\r\n", self.rfile))
                    if len(content) > largest_bytes:
                        reply, to = b"552 too large", []
                    body = email.message_from_bytes(content).get_payload(decode=True).decode()
                    received.extend((name, body) for name in to)
                    to = []
                self.wfile.write(reply + b"\r\n")

    class Server(socketserver.ThreadingTCPServer):
        allow_reuse_address = True

    with Server(("127.0.0.1", port), Mailbox) as server:
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


def processes_of(parent, word):
    """Its living descendants whose command line has the word."""
    found = []
    for process in psutil.Process(parent.pid).children(recursive=True):
        with suppress(psutil.Error):
            found += [process] * (word in " ".join(process.cmdline()))
    return found


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, limit_s=300):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + limit_s
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.5)
