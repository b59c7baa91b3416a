"""Outfall as real processes, with a database and a Redis of their own. The benchmarks use this too."""

import os
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
import uuid
from contextlib import closing, contextmanager, suppress
from urllib.parse import urlsplit

import psycopg
import redis
import requests

from tests.support import ROOT, unavailable

POSTGRES = os.environ.get("TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1:5432/postgres")
OUTFALL = [sys.executable, "-m", "reviewer"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(probe, seconds=90):
    """The first true value. The deadline only keeps a broken run from hanging."""
    deadline = time.monotonic() + seconds
    while True:
        with suppress(requests.ConnectionError, redis.ConnectionError):
            if value := probe():
                return value
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.03)


class Site:
    def __init__(self, folder, **environment):
        self.folder, self.port, self.processes, self.database = folder, free_port(), [], None
        self.url = f"http://127.0.0.1:{self.port}"
        folder.mkdir(parents=True, exist_ok=True)
        ours = ("OUTFALL_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.environment |= {"OUTFALL_DATA": str(folder / "data"), "PYTHONUNBUFFERED": "1", **environment}

    def use_postgres(self):
        name = f"outfall_test_{uuid.uuid4().hex}"
        try:
            with psycopg.connect(POSTGRES, autocommit=True, connect_timeout=3) as connection:
                connection.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        except psycopg.Error:
            unavailable("PostgreSQL does not answer at TEST_POSTGRES_URL")
        self.database = name
        self.environment["DATABASE_URL"] = urlsplit(POSTGRES)._replace(path=name).geturl()

    def start_redis(self):
        """It keeps nothing, so a second start finds it empty."""
        if not shutil.which("redis-server"):
            unavailable("redis-server is not installed")
        url = self.environment.setdefault("REDIS_URL", f"redis://127.0.0.1:{free_port()}/0")
        process = self.spawn(
            "redis-server",
            "--port",
            str(urlsplit(url).port),
            "--bind",
            "127.0.0.1",
            "--save",
            "",
            "--dir",
            str(self.folder),
        )
        eventually(redis.Redis.from_url(url).ping)
        return process

    def spawn(self, *command):
        with open(self.folder / "log.txt", "ab") as log:
            process = subprocess.Popen(
                command, env=self.environment, cwd=ROOT, stdout=log, stderr=log, start_new_session=True
            )
        self.processes.append(process)
        return process

    def start(self, *arguments):
        return self.spawn(*OUTFALL, *arguments)

    def serve(self):
        process = self.start("serve", "--port", str(self.port))
        eventually(lambda: process.poll() is not None or requests.get(f"{self.url}/health").ok)
        assert process.poll() is None, self.log
        return process

    def run(self, *arguments, expect=0, program=OUTFALL):
        done = subprocess.run(
            [*program, *map(str, arguments)], env=self.environment, cwd=ROOT, capture_output=True, text=True
        )
        assert done.returncode == expect, done.stdout + done.stderr
        return done.stdout + done.stderr

    def shell(self, code):
        return self.run("shell", "-v0", "-c", code, program=[sys.executable, "manage.py"])

    def accounts(self, *roles):
        """A password and a token for each role."""
        code = f"""
from reviewer.models import User
from reviewer.workflow.accounts import create_token, provision
from django.core.management import call_command
call_command("migrate", verbosity=0)
for role in {roles!r}:
    password = provision(role + "@example.org", role)
    print("account", role, password, create_token(User.objects.get(role=role))[1])
"""
        lines = re.findall(r"account (\S+) (\S+) (\S+)", self.shell(code))
        return {role: Client(self.url, token, password) for role, password, token in lines}

    def sql(self, statement):
        url = self.environment.get("DATABASE_URL")
        connection = psycopg.connect(url) if url else sqlite3.connect(self.folder / "data/outfall.sqlite3", timeout=30)
        with closing(connection):
            cursor = connection.execute(statement)
            rows = cursor.fetchall() if cursor.description else None
            connection.commit()
        return rows

    def kill(self, process):
        """With all its children, as a power cut would."""
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        self.processes.remove(process)

    @property
    def log(self):
        return (self.folder / "log.txt").read_text(errors="replace")

    def close(self):
        for process in list(self.processes):
            self.kill(process)
        if self.database:
            with psycopg.connect(POSTGRES, autocommit=True) as connection:
                connection.execute(f"DROP DATABASE {self.database} WITH (FORCE)")


@contextmanager
def site_in(folder, database="sqlite", **environment):
    with closing(Site(folder, **environment)) as site:
        if database == "postgresql":
            site.use_postgres()
        yield site


class Client:
    """The API as one person."""

    def __init__(self, url, token, password=""):
        self.url, self.password, self.headers = f"{url}/api/v1/", password, {"Authorization": f"Token {token}"}

    def get(self, path):
        return requests.get(self.url + path, headers=self.headers, timeout=120)

    def post(self, path, **values):
        return requests.post(self.url + path, json=values, headers=self.headers, timeout=120)

    def upload(self, *files, **values):
        parts = [("files", each if isinstance(each, tuple) else (each.name, each.read_bytes())) for each in files]
        return requests.post(self.url + "projects/new/", values, files=parts, headers=self.headers, timeout=120)

    def finished(self, check_id):
        return eventually(
            lambda: (check := self.get(f"checks/{check_id}/").json())["status"] not in ("waiting", "running") and check
        )

    def submitted(self, *files):
        """A case, once its first round has been recomputed."""
        check = self.finished(self.upload(*files).json()["id"])
        case = self.post(f"checks/{check['id']}/submit/").json()
        self.finished(case["current"]["id"])
        return self.get(f"cases/{case['number']}/").json()

    def letter_pdf(self, letter_id):
        return eventually(lambda: (response := self.get(f"letters/{letter_id}/pdf/")).ok and response.content)
