"""A letter as HTML, and as a tagged PDF."""

import contextlib
import io
import sys
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from django.template import Context, Engine

_INSTALL_PANGO = {"darwin": "brew install pango", "win32": "pacman -S mingw-w64-x86_64-pango (in MSYS2)"}
_ON_LINUX = "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"


class PangoMissing(RuntimeError):
    pass


def letter_html(content: dict[str, Any]) -> str:
    return _engine().get_template("letter.html").render(Context(content, use_l10n=False, use_tz=False))


def letter_pdf(html: str) -> bytes:
    """Nothing is fetched: the styles and the plot are inside the HTML."""
    weasyprint = load_weasyprint()
    document = weasyprint.HTML(string=html, url_fetcher=weasyprint.URLFetcher(allowed_protocols={"data"}))
    return document.write_pdf(pdf_variant="pdf/ua-1")


def load_weasyprint() -> ModuleType:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # It prints a paragraph of its own on failing.
            import weasyprint
    except OSError:
        command = _INSTALL_PANGO.get(sys.platform, _ON_LINUX)
        raise PangoMissing(f"PDF letters need the Pango library. Install it with: {command}") from None
    return weasyprint


@cache
def _engine() -> Engine:
    return Engine(dirs=[str(Path(__file__).parents[1] / "templates" / "letter")])


if __name__ == "__main__":  # The Makefile asks this before anything else needs Pango.
    try:
        load_weasyprint()
    except PangoMissing as error:
        sys.exit(str(error))
