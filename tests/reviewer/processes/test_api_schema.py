"""Schemathesis against a running site, with the ids of real rows so that it gets past the 404s."""

import json
import subprocess
import sys

import pytest

from tests.processes import site_in
from tests.support import EXAMPLES


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with site_in(tmp_path_factory.mktemp("schema"), "postgresql") as site:
        site.people = site.accounts("applicant", "engineer", "auditor")
        site.serve()
        yield site


@pytest.mark.parametrize(
    ("role", "paths"),
    [
        ("applicant", "/(projects|checks|cases|register|sign-in|reset|verify)"),
        ("engineer", "/(cases|letters|audit|county|criteria|files)"),
    ],
    ids=["applicant", "engineer"],
)
def test_no_request_gives_a_server_error(site, role, paths, tmp_path):
    applicant, engineer, auditor = site.people.values()
    faulty = EXAMPLES / "subdivision-faulty.json"
    closed, case = applicant.submitted(faulty), applicant.submitted(faulty)
    letter = engineer.post(f"cases/{closed['number']}/issue/", version=closed["version"], decision="revise").json()
    engineer.post("criteria/derive/", name=role, title="Draft", extends="weld")
    known = {"case": case["number"], "project": case["project"], "check": case["current"]["id"], "letter": letter["id"]}
    known |= {"criteria": role, "account": auditor.get("me/").json().get("id", 1)}
    lines = [f'"path.{name}" = {json.dumps(value)}' for name, value in known.items()]
    (tmp_path / "schemathesis.toml").write_text("\n".join(["[parameters]", *lines]))
    options = (
        "--checks not_a_server_error --max-examples 8 --seed 1 --phases coverage,fuzzing --generation-database none "
        f"--include-path-regex {paths}"
    )
    header = f"Authorization: {site.people[role].headers['Authorization']}"
    command = [
        sys.executable,
        "-m",
        "schemathesis.cli",
        "run",
        f"{site.url}/api/schema/",
        "-H",
        header,
        *options.split(),
        "--suppress-health-check",
        "all",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-2000:]
    assert "Internal Server Error" not in site.log
