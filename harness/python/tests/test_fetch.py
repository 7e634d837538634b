"""Downloads with TLS and through a proxy, from servers on loopback that the tests start."""

import contextlib
import hashlib
import http.server
import os
import ssl
import sys
import threading
from pathlib import Path

import pytest
import trustme

import qrsbench

FILES = {"RECORDS": b"100\n", "100.hea": b"header"}
FILES["SHA256SUMS.txt"] = "".join(
    f"{hashlib.sha256(content).hexdigest()} {name}\n" for name, content in FILES.items()
).encode()


class Mirror(http.server.BaseHTTPRequestHandler):
    """As a proxy, it plays the far end of the tunnel too."""

    def do_CONNECT(self):
        self.send_response(200)
        self.end_headers()
        self.handle_one_request()

    def do_GET(self):
        content = FILES[self.path.rsplit("/", 1)[1]]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.send_header("Connection", "close")
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(content)

    do_HEAD = do_GET

    def log_message(self, *_):
        self.server.requests.append(self.requestline)


@contextlib.contextmanager
def serve(host="127.0.0.1", authority=None):
    with http.server.HTTPServer((host, 0), Mirror) as server:
        server.requests = []
        server.url = f"{'https' if authority else 'http'}://{host}:{server.server_port}"
        if authority:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            authority.issue_cert(host).configure_cert(context)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture(autouse=True)
def plain_network(monkeypatch):
    for name in list(os.environ):
        if name.upper().endswith("_PROXY") or name.startswith("SSL_CERT_"):
            monkeypatch.delenv(name)


@pytest.mark.parametrize("variable, value", [("SSL_CERT_FILE", "trusted/ca.pem"), ("SSL_CERT_DIR", "trusted")])
def test_an_authority_of_ones_own_is_trusted_once_it_is_named(monkeypatch, capsys, variable, value):
    authority = trustme.CA()
    Path("trusted").mkdir()
    authority.cert_pem.write_to_path("trusted/ca.pem")
    monkeypatch.setenv(variable, value)
    with serve(authority=authority) as mirror:
        qrsbench.fetch("mitdb", [100], mirror=mirror.url)
    assert Path("data/mitdb/100.hea").read_bytes() == b"header" and "Please cite" in capsys.readouterr().out


def test_an_unknown_authority_and_a_file_with_no_certificates_are_refused(monkeypatch):
    with serve(authority=trustme.CA()) as mirror:
        with pytest.raises(qrsbench.Error, match="certificate"):
            qrsbench.fetch("mitdb", mirror=mirror.url)
        Path("empty.pem").write_text("nothing")
        monkeypatch.setenv("SSL_CERT_FILE", "empty.pem")
        with pytest.raises(qrsbench.Error, match="holds no certificates"):
            qrsbench.fetch("mitdb", mirror=mirror.url)
    assert mirror.requests == []


@pytest.mark.skipif(sys.platform == "darwin", reason="needs a second loopback address")
def test_a_proxy_is_used_and_one_that_cannot_be_is_not_gone_around(monkeypatch):
    # 127.0.0.1 is never reached through a proxy.
    with serve("127.0.0.2") as mirror, serve() as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.url.replace("http", "socks5"))
        with pytest.raises(qrsbench.Error, match="HTTP_PROXY: names a SOCKS proxy"):
            qrsbench.fetch("mitdb", mirror=mirror.url)
        monkeypatch.setenv("HTTP_PROXY", proxy.url)
        qrsbench.fetch("mitdb", mirror=mirror.url)
    assert Path("data/mitdb/100.hea").exists() and proxy.requests and mirror.requests == []
