"""Record what this release stores, for later ones to keep opening: python -m tests.released.make

It writes VERSION.zip, with a data folder and a backup of it, and VERSION.json. Never remake those of a past release.
"""

import json
import shutil
import tempfile
from pathlib import Path

from rules.version import ENGINE
from tests.processes import site_in

if __name__ == "__main__":
    target = Path(__file__).with_name(ENGINE)
    with tempfile.TemporaryDirectory() as name, site_in(Path(name)) as site:
        site.run("demo", "--no-serve")
        site.sql("UPDATE reviewer_user SET password = '!'")
        site.sql("VACUUM")
        site.run("backup", site.folder / "backup.zip")
        held = {
            "cases": dict(site.sql("SELECT number, status FROM reviewer_case")),
            "checkpoint": json.loads(site.run("audit", "checkpoint")),
        }
        (site.folder / "data/secret-key").unlink()
        shutil.make_archive(target, "zip", site.folder)
    Path(f"{target}.json").write_text(json.dumps(held, indent=1) + "\n")
