"""Clients that hang up, send too soon, or write their forms in their own way."""

import http.client
import subprocess
from contextlib import closing, suppress

import pytest
import requests

from saddle import Client, SaddleError
from tests.e2e.conftest import ENDLESS, SHOP, medium_model, refusal
from tests.support.daemon import Daemon, saddle, until


def is_healthy(daemon):
    with suppress(requests.ConnectionError):
        return daemon.request("GET", "/healthz", headers={"Connection": "close"}).ok


@pytest.mark.parametrize(
    "sent",
    [
        "GET /v1/jobs/{id}?wait=3600 HTTP/1.1\r\nHost: localhost\r\n\r\n",
        "GET /v1/jobs/{id}/result?wait=3600 HTTP/1.1\r\nHost: localhost\r\n\r\n",
        "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000\r\n\r\nNAME",
        "GET /v1/jo",
    ],
    ids=["waiting", "waiting for a result", "in the body", "in the first line"],
)
def test_a_hang_up_frees_its_connection(tmp_path, sent):
    with Daemon(tmp_path, "--max-connections", 8, "--idle-timeout", 3600) as daemon:
        job = daemon.submit(medium_model(), **ENDLESS)
        daemon.session.close()
        for _ in range(24):
            with daemon.connect(timeout=20) as client:
                client.sendall(sent.format(id=job["id"]).encode())
            until(lambda: is_healthy(daemon), 10)
        assert daemon.get(job)["state"] in ("queued", "running")


def test_an_early_refusal_reaches_a_client_that_is_still_sending(shared_daemon):
    body = SHOP + b"* padding\n" * 3_000_000
    with closing(http.client.HTTPConnection(shared_daemon.url.split("//")[1])) as connection:
        connection.request("POST", "/v1/jobs?tolerence=1e-3", body)
        reply = connection.getresponse()
        assert reply.status == 400 and b"tolerence" in reply.read()


def test_both_clients_report_an_early_refusal(daemon, tmp_path):
    path = tmp_path / "large.mps"
    path.write_bytes(SHOP + b"* padding\n" * 3_000_000)
    subprocess.run([*daemon.command, "token", "create", "other"], check=True, capture_output=True)
    with pytest.raises(SaddleError, match="token"):
        Client(daemon.url, retry_seconds=0).submit(path)
    for source, piped in ((path, None), ("-", path.read_bytes())):
        done = saddle("submit", source, "--url", daemon.url, input=piped)
        assert done.returncode != 0 and b"token" in done.stderr


def post_form(daemon, content_type, model, tolerance):
    parts = [(tolerance, b"0.125"), (model, SHOP)]
    body = b"".join(b"--edge\r\n%s\r\n\r\n%s\r\n" % part for part in parts) + b"--edge--\r\n"
    return daemon.request("POST", "/v1/jobs", data=body, headers={"Content-Type": content_type})


@pytest.mark.parametrize(
    "content_type",
    [
        "multipart/form-data; boundary=edge",
        "multipart/form-data; boundary=edge; charset=UTF-8",
        'Multipart/Form-Data; charset=UTF-8; Boundary="edge"',
    ],
)
@pytest.mark.parametrize(
    "header",
    [
        b"Content-Disposition: form-data; name=%s",
        b'content-disposition:form-data;note="name=x;y";NAME="%s"',
        b"Content-Type: text/plain\r\nContent-Disposition: form-data; name=%s ; size=4",
    ],
)
def test_every_valid_spelling_of_a_form_is_read(shared_daemon, content_type, header):
    reply = post_form(shared_daemon, content_type, header % b"model", header % b"tolerance")
    assert reply.ok, reply.text
    assert reply.json()["options"]["tolerance"] == 0.125
    assert shared_daemon.result(reply.json())["status"] == "optimal"


def test_a_field_without_a_name_is_refused(shared_daemon):
    model = b'Content-Disposition: form-data; name="model"'
    reply = post_form(
        shared_daemon,
        "multipart/form-data; boundary=edge",
        model,
        b"Content-Disposition: form-data",
    )
    assert "name" in refusal(reply, 400)
