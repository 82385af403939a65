"""The commands as a user runs them: real processes on an empty home folder."""

import json
import os
import re
import subprocess
import sys
from types import SimpleNamespace
from urllib.request import ProxyHandler, Request, build_opener

import pytest

COMMAND = [sys.executable, "-m", "solubility_db"]
fetch = build_opener(ProxyHandler({})).open


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    ours = ("DATABASE_URL", "DJANGO_SETTINGS_MODULE")
    env = {k: v for k, v in os.environ.items() if k not in ours} | {"SOLUBILITY_DB_HOME": str(home)}
    options = {"env": env, "encoding": "utf-8"}

    def run(*arguments):
        return subprocess.run([*COMMAND, *arguments], capture_output=True, timeout=120, **options)

    serve = [*COMMAND, "serve", "--port", "0"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, **options) as process:
        try:
            banner = ""
            for line in process.stdout:
                banner += line
                if "Ctrl+C" in line:
                    break
            address = re.search(r"is at (http://127\.0\.0\.1:(\d+))/", banner)
            assert address, banner
            yield SimpleNamespace(url=address[1], port=address[2], banner=banner, run=run)
        finally:
            process.terminate()


def test_first_start_shows_a_password_and_holds_the_papers(server):
    assert re.search(r"Password \(shown once\): \S{16,}", server.banner)
    with fetch(f"{server.url}/api/v1/measurements/?page_size=500") as response:
        assert len(json.load(response)["results"]) == 108


@pytest.mark.parametrize("path", ["/", "/admin/login/", "/api/docs/"])
def test_pages_and_all_they_load_come_from_this_server(server, path):
    with fetch(server.url + path) as response:
        assets = re.findall(
            r'<(?:script|link)[^>]*(?:src|href)="([^"]+)"', response.read().decode()
        )
    assert assets
    for asset in assets:
        assert asset.startswith("/")
        with fetch(server.url + asset) as response:
            assert response.status == 200


def test_the_token_of_a_new_curator_refits(server):
    token = server.run("add_curator", "second").stdout.splitlines()[-1]
    with fetch(f"{server.url}/api/v1/datasets/?compound=crizotinib") as response:
        dataset = json.load(response)["results"][0]["id"]
    request = Request(
        f"{server.url}/api/v1/fits/",
        json.dumps({"dataset": dataset, "model": "chrastil"}).encode(),
        {"Authorization": f"Token {token}", "Content-Type": "application/json"},
    )
    with fetch(request) as response:
        # tests/reference/paper_correlations.csv
        assert json.load(response)["aard"] == pytest.approx(6.5172, rel=2e-3)


def test_a_port_in_use_is_a_plain_refusal(server):
    refused = server.run("serve", "--port", server.port)
    assert refused.returncode != 0
    assert "--port" in refused.stderr
    assert "Traceback" not in refused.stderr


def test_help_names_the_commands(server):
    assert {"serve", "add_curator", "fit"} <= set(server.run("--help").stdout.split())
