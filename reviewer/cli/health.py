"""outfall health: whether a service on this machine is alive. It starts fast, for a container's health check."""

import os
import tempfile
import time
from argparse import Namespace
from http.client import HTTPConnection
from pathlib import Path

SILENT_S = 120


def beat_file(service: str) -> Path:
    """A worker or the scheduler touches this while it runs."""
    return Path(tempfile.gettempdir()) / f"outfall-{service}-{os.getuid()}.alive"


def health(options: Namespace) -> int:
    try:
        if options.service == "web":
            connection = HTTPConnection("127.0.0.1", int(os.environ.get("PORT", 8000)), timeout=10)
            connection.request("GET", "/health")
            alive = connection.getresponse().status == 200
        else:
            alive = time.time() - beat_file(options.service).stat().st_mtime < SILENT_S
    except OSError:
        alive = False
    print(f"The {options.service} process is {'alive' if alive else 'not answering'}.")
    return int(not alive)
