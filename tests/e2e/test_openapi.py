import json
import subprocess
import sys
from pathlib import Path

from tests.e2e.conftest import CASES, SHOP
from tests.support.daemon import Daemon


def test_schemathesis_finds_no_error_and_no_reply_outside_the_schema(tmp_path):
    with Daemon(tmp_path, "--time-limit", 0.05) as daemon:
        ids = [
            daemon.submit(model, wait=60)["id"]
            for model in (SHOP, (CASES / "infeasible-rows.lp").read_bytes())
        ]
        checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
        # A real id takes it past the 404s, and no wait keeps it from being held.
        (tmp_path / "schemathesis.toml").write_text(
            f'[parameters]\n"path.id" = {json.dumps(ids[1])}\n"query.wait" = 0\n'
        )
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{daemon.url}/v1/openapi.json",
            "--checks",
            checks,
            "--max-examples=25",
            "--seed=1",
            "--phases=coverage,fuzzing",
            "--suppress-health-check=all",
        ]
        for selection in ("--exclude-method=DELETE", "--include-method=DELETE"):
            done = subprocess.run(
                [*command, selection],
                cwd=tmp_path,
                capture_output=True,
                text=True,
                timeout=500,
                check=False,
            )
            assert done.returncode == 0, done.stdout[-6000:]
        assert daemon.request("GET", f"/v1/jobs/{ids[1]}").status_code == 404
