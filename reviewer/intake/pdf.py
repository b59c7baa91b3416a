"""The ruled tables among the pages of a report."""

import io
import logging
import re
from contextlib import closing

from reviewer.intake import limits
from reviewer.intake.grid import Cell, Grid, text_cell
from reviewer.intake.limits import NothingToRead, Unreadable
from rules.wording import listing

_WORTH_READING = re.compile(r"basin|catchment|design\s+p(oin)?t|return\s+period", re.IGNORECASE)
_DIVIDER_CHARACTERS = 120  # A page with so little text only names what follows it.
_UPRIGHT = {"char_dir_rotated": "btt", "line_dir_rotated": "ltr"}  # Headings turned to save width


def pdf_grids(name: str, data: bytes, notes: list[str]) -> list[Grid]:
    import pdfplumber

    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    texts = _texts(data)
    if not any(texts):
        raise NothingToRead(
            "it is a scanned PDF, with no text layer to read. Send the spreadsheets it was printed from"
        )
    if blank := [str(number) for number, text in enumerate(texts, 1) if not text]:
        notes.append(f"{name}: page {listing(blank)} holds no text, as a scan or a drawing does, and was not read.")

    grids: list[Grid] = []
    divider: list[str] = []
    with pdfplumber.open(io.BytesIO(data)) as document:
        for number, (page, text) in enumerate(zip(document.pages, texts, strict=False), 1):
            continues = bool(grids) and grids[-1].pages[-1] == number - 1
            tables = page.find_tables() if _WORTH_READING.search(text) or (continues and text) else []
            if not tables and text:
                divider = [" ".join(text.split())] if len(text) < _DIVIDER_CHARACTERS else []
            top = page.bbox[1]
            for table in sorted(tables, key=lambda table: table.bbox[1]):
                rows = [[text_cell(cell or "") for cell in row] for row in table.extract(**_UPRIGHT)]
                if continues and len(rows[0]) == len(grids[-1].rows[-1]) and _is_like(rows[0], grids[-1].rows[-3:]):
                    grids[-1].rows += rows
                    grids[-1].pages += [number] * len(rows)
                else:
                    band = page.filter(lambda item, low=top, high=table.bbox[1]: low <= item["top"] < high)  # type: ignore[misc]
                    titles = band.extract_text().split("\n")[::-1][:8]
                    grids.append(Grid(name, rows, pages=[number] * len(rows), titles=titles + divider))
                continues, top = False, table.bbox[3]
            page.close()
    return grids


def _is_like(row: list[Cell], earlier: list[list[Cell]]) -> bool:
    """Whether a page's first row is data: it has numbers, and no words where the rows before have numbers."""
    filled = [(at, cell) for at, cell in enumerate(row) if not cell.absent]
    words = [at for at, cell in filled[1:] if not cell.numeric]
    return any(cell.numeric for _, cell in filled) and not any(
        all(each[at].numeric for each in earlier) for at in words
    )


def _texts(data: bytes) -> list[str]:
    """PDFium reads text many times faster than tables can be found, so it picks the pages."""
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        locked = "password" in str(error).lower()
        raise Unreadable("the PDF needs a password. Save it without one" if locked else "the PDF is damaged") from None
    with closing(document):
        limits.require(len(document), limits.PDF_PAGES, "pages")
        texts = []
        for page in document:
            with closing(page):
                texts.append(page.get_textpage().get_text_range().strip())
        return texts
