"""Tokens, origins, TLS and private files."""

import subprocess

import pytest

from tests.e2e.conftest import SHOP, refusal
from tests.support.daemon import Daemon, saddle
from tests.support.paths import SADDLED


def saddled(data, *words):
    return subprocess.run(
        [SADDLED, *words, "--data-dir", data],
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )


def test_tokens(daemon):
    writer = saddled(daemon.data, "token", "create", "team").stdout.strip()
    reader = saddled(daemon.data, "token", "create", "viewer", "--read-only").stdout.strip()

    def status(method, path, token):
        return daemon.request(
            method, path, data=SHOP, headers={"Authorization": f"Bearer {token}"}
        ).status_code

    assert [status("POST", "/v1/jobs", token) for token in (writer, reader, "wrong")] == [
        202,
        403,
        401,
    ]
    assert [status("GET", "/v1/jobs", token) for token in (writer, reader, "")] == [200, 200, 401]
    assert [daemon.request("GET", path).status_code for path in ("/", "/healthz", "/metrics")] == [
        200,
        200,
        401,
    ]
    assert saddle("jobs", env={"SADDLE_URL": daemon.url, "SADDLE_TOKEN": reader}).returncode == 0
    assert "read-only" in saddled(daemon.data, "token", "list").stdout
    for path in daemon.data.iterdir():
        assert writer.encode() not in path.read_bytes() and path.stat().st_mode & 0o077 == 0
    assert saddled(daemon.data, "token", "revoke", "team").returncode == 0
    assert status("GET", "/v1/jobs", writer) == 401


def test_beyond_loopback_it_needs_a_token(tmp_path):
    refused = saddled(tmp_path, "--listen", "0.0.0.0:0")
    assert refused.returncode == 2 and "token" in refused.stderr


def test_other_sites_can_neither_submit_nor_read(tmp_path):
    with Daemon(tmp_path, "--allowed-hosts", "lp.example") as daemon:
        for headers in (
            {"Origin": "http://site.example"},
            {"Origin": "null"},
            {"Origin": "http://127.0.0.1:1"},
            {"Host": "site.example"},
        ):
            refusal(daemon.request("POST", "/v1/jobs", data=SHOP, headers=headers), 403)
            refusal(daemon.request("GET", "/v1/jobs", headers=headers), 403)
        for headers in ({"Origin": daemon.url}, {"Host": "localhost:80"}, {"Host": "lp.example"}):
            assert daemon.call("GET", "/v1/jobs", headers=headers) == {"jobs": []}
        for name in ("0001_initial.sql", "..%2Fsaddle.db"):
            refusal(daemon.request("GET", f"/dashboard/{name}"), 404)


def test_tls(tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    with Daemon(tmp_path, "--tls-certificate", certificate, "--tls-key", key) as daemon:
        daemon.session.verify = str(certificate)
        assert daemon.url.startswith("https://") and daemon.solve(SHOP)["status"] == "optimal"
        assert daemon.submit(SHOP + b"* padding\n" * 400_000)["rows"] == 2


def test_a_second_daemon_stays_out(daemon, tmp_path):
    with pytest.raises(RuntimeError, match="in use"):
        Daemon(tmp_path).start()
    assert daemon.call("GET", "/healthz")["status"] == "ok"
