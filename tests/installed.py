"""Install the built wheel outside the checkout, and use it there: python -m tests.installed [what to install]"""

import re
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import requests

from tests.processes import Client, Site, eventually
from tests.support import EXAMPLES, ROOT, pdf_text


def main(folder, requirement=None):
    def run(*command):
        return subprocess.run(
            command, cwd=folder, env=site.environment, check=True, stdout=subprocess.PIPE, text=True
        ).stdout

    with closing(Site(folder)) as site:
        if not requirement:
            run(sys.executable, "-m", "build", "--outdir", folder, ROOT)  # By way of the sdist, so both are tried
            requirement = next(folder.glob("*.whl"))
        run(sys.executable, "-m", "venv", "clean")
        run(
            folder / "clean/bin/pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "-c",
            ROOT / "requirements.txt",
            requirement,
        )
        outfall = folder / "clean/bin/outfall"

        run(outfall, "check", EXAMPLES / "subdivision.json", "--letter", "letter.pdf")
        assert "No errors found" in pdf_text((folder / "letter.pdf").read_bytes())
        email, password = re.search(r"(applicant@\S+) +(\S+)", run(outfall, "demo", "--no-serve")).groups()
        command = [outfall, "serve", "--port", str(site.port)]
        site.processes.append(subprocess.Popen(command, cwd=folder, env=site.environment, start_new_session=True))
        eventually(lambda: requests.get(f"{site.url}/health").ok)
        for path in ("/", "/static/outfall/site.css", "/rules/", "/example.xlsx", "/api/docs/"):
            assert requests.get(site.url + path).ok, path
        applicant = Client(
            site.url,
            requests.post(f"{site.url}/api/v1/sign-in/", json={"email": email, "password": password}).json()["token"],
        )
        assert (
            applicant.finished(applicant.upload(*EXAMPLES.glob("outfall-plan.*")).json()["id"])["counts"]["error"] == 1
        )
    print("The installed package checks, seeds and serves.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), *sys.argv[1:])
