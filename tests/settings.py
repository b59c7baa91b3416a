"""Tests never touch a real installation, whatever the environment names."""

import atexit
import os
import shutil
import tempfile

for _name in list(os.environ):
    if _name.startswith(("OUTFALL_", "OIDC_", "EMAIL_")) or _name in ("DATABASE_URL", "REDIS_URL", "ALLOWED_HOSTS"):
        del os.environ[_name]
os.environ["OUTFALL_DATA"] = tempfile.mkdtemp(prefix="outfall-tests-")
atexit.register(shutil.rmtree, os.environ["OUTFALL_DATA"], ignore_errors=True)

from reviewer.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
