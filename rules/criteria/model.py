"""A criteria set with everything it extends merged in."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

FORMAT = 1

Settings = dict[str, Any]


@dataclass(frozen=True)
class Criteria:
    """`data` is complete in itself: stored with a review, it gives the same review later."""

    data: Settings

    @property
    def id(self) -> str:
        return self.data["id"]

    @property
    def title(self) -> str:
        return self.data["title"]

    @property
    def editions(self) -> list[str]:
        """The accepted editions of the Rational Method, the default first."""
        return self.data["editions"]

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(json.dumps(self.data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()

    def rule(self, name: str) -> Settings:
        return self.data["rules"].get(name, {"enabled": False})

    def doubt(self, name: str | None) -> str | None:
        """What an unconfirmed value is, in words. None if there is no doubt, or the county has confirmed it."""
        return None if name in self.data["confirmed"] else self.data["unconfirmed"].get(name)

    def cite(self, citation: str) -> str:
        """Fill in the titles of documents: "{manual}, section 602.2"."""
        for name, title in self.data["documents"].items():
            citation = citation.replace("{" + name + "}", title)
        return citation or "Outfall's own check"
