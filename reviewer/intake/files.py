"""Recognise each file by its content, and hand it to its reader."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePosixPath

from reviewer.intake import limits
from reviewer.intake.limits import NothingToRead, Unreadable
from reviewer.intake.reading import Reading
from reviewer.intake.text import decode
from rules import SubmittalError
from rules.submittal.document import loads

Upload = tuple[str, bytes]

_SWMM_SECTION = re.compile(r"^\s*\[(JUNCTIONS|OUTFALLS|CONDUITS|SUBCATCHMENTS|STORAGE)\]", re.MULTILINE | re.IGNORECASE)
_NOT_A_WORKBOOK = "it is not a workbook that Outfall reads. Save tables as xlsx or CSV, and text as PDF"


def read_files(uploads: Iterable[Upload], answers: Mapping[str, str] | None = None) -> Reading:
    """Never raises for a bad file: what is wrong is in the reading's problems.

    `answers` say what ambiguous columns hold, by the column's id or heading.
    """
    reading = Reading(answers or {})
    gridded = []
    for name, data, zipped in _unpacked(uploads, reading):
        entry = {"name": name, "kind": "Not read"}
        reading.files.append(entry)
        with _guarded(name, zipped, reading):
            entry["kind"], grids = _read(name, data, reading)
            if grids is not None:
                gridded.append((name, zipped, grids))
    if gridded:
        from reviewer.intake import grids as tables

        found = tables.read_grids([grid for _, _, grids in gridded for grid in grids], reading)
        for name, zipped, _ in gridded:
            with _guarded(name, zipped, reading):
                if name not in found:
                    raise NothingToRead(tables.NONE_FOUND)
    return reading


def _read(name: str, data: bytes, reading: Reading) -> tuple[str, list | None]:
    """What kind of file it is, and any grids to look for tables in. Readers load only when needed."""
    limits.require_size(len(data), limits.FILE_BYTES)
    if not data.strip():
        raise NothingToRead("the file is empty")
    if b"%PDF-" in data[:1024]:
        from reviewer.intake.pdf import pdf_grids

        return "PDF", pdf_grids(name, data, reading.notes)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "Workbook", _workbook(name, data, reading)
    text = decode(data)
    if _SWMM_SECTION.search(text):
        reading.put(("swmm", "model"), text, name)
        return "SWMM model", None
    if re.match(r'\s*(\{|\[\s*[\[\]{"0-9])', text):
        limits.require(text.count(","), limits.CELLS, "values")
        reading.add_document(loads(text, name), name)
        return "Submittal in JSON", None
    return _text_table(name, text, reading)


def _text_table(name: str, text: str, reading: Reading) -> tuple[str, list | None]:
    from reviewer.intake import noaa, usgs
    from reviewer.intake.text import delimited_grid

    noaa.refuse_empty_reply(text)
    if text.lstrip().startswith("SWMM5"):
        raise NothingToRead(
            "it is a SWMM interface file. Outfall writes its own; send the model (.inp) and the catchments"
        )
    if usgs.is_watstore(text):
        return usgs.read_watstore(name, text, reading), None
    grid = delimited_grid(name, text)
    if noaa.is_noaa(grid):
        return noaa.read_noaa(grid, reading), None
    return (usgs.read_rdb(grid, reading), None) if usgs.is_rdb(grid) else ("Table of text", [grid])


def _workbook(name: str, data: bytes, reading: Reading) -> list:
    from reviewer.intake import cuhp, workbooks

    hidden: list[str] = []
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" not in archive.namelist():
            raise NothingToRead(_NOT_A_WORKBOOK)
        limits.require_size(sum(each.file_size for each in archive.infolist()), limits.UNPACKED_BYTES, "unpacked, it")
        grids = list(workbooks.xlsx_grids(name, data, hidden))
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise Unreadable("the workbook needs a password. Save it without one")
    elif "Workbook".encode("utf-16-le") not in data and "Book".encode("utf-16-le") not in data:
        raise NothingToRead(_NOT_A_WORKBOOK)
    else:
        grids = list(workbooks.xls_grids(name, data, hidden))
    reading.notes += [f"{name}: the hidden sheet {sheet} was not read." for sheet in hidden]
    return cuhp.read_raingages(grids, reading)


@contextmanager
def _guarded(name: str, zipped: bool, reading: Reading) -> Iterator[None]:
    before = len(reading.problems)
    try:
        yield
    except SubmittalError as error:
        reading.problems += error.problems
    except Unreadable as error:
        if zipped and isinstance(error, NothingToRead):
            reading.notes.append(f"{name} was not read: {error}.")
        else:
            reading.problem(name, str(error))
    except MemoryError:
        raise
    except Exception as error:  # The libraries for zip, Excel and PDF raise all kinds on a damaged file.
        reading.problem(name, f"the file is damaged, or not what it seems ({type(error).__name__}). Save it again")
    reading.partial |= len(reading.problems) > before


def _unpacked(uploads: Iterable[Upload], reading: Reading) -> Iterator[tuple[str, bytes, bool]]:
    """The files, with zips opened in memory. Names inside a zip are only labels, never paths."""
    waiting = [(_printable(name), data, 0) for name, data in uploads][::-1]
    count, total_bytes = len(waiting), sum(len(data) for _, data, _ in waiting)
    names: set[str] = set()
    with _guarded("The upload", False, reading):
        limits.require(count, limits.FILES, "files")
        limits.require_size(total_bytes, limits.UNPACKED_BYTES)
    while waiting and count <= limits.FILES and total_bytes <= limits.UNPACKED_BYTES:
        name, data, depth = waiting.pop()
        while name in names:
            name += " (another)"
        names.add(name)
        if not _is_zip(data):
            yield name, data, depth > 0
            continue
        with _guarded(name, False, reading), zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [each for each in archive.infolist() if not each.is_dir() and not _is_litter(each.filename)]
            limits.require(depth + 1, limits.ZIP_DEPTH, "levels of zips within zips")
            limits.require(count := count + len(members), limits.FILES, "files")
            total_bytes += sum(each.file_size for each in members)
            limits.require_size(total_bytes, limits.UNPACKED_BYTES, "unpacked, the upload")
            if any(each.flag_bits & 1 for each in members):
                raise Unreadable("the zip needs a password. Make it without one")
            for each in members[::-1]:
                with archive.open(each) as member:
                    waiting.append((f"{name}/{_printable(each.filename)}", member.read(each.file_size), depth + 1))


def _is_zip(data: bytes) -> bool:
    """An Office document is a zip too, with a list of its parts."""
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return False
    try:
        return {"[Content_Types].xml", "mimetype"}.isdisjoint(zipfile.ZipFile(io.BytesIO(data)).namelist())
    except Exception:  # Reported when it is opened
        return True


def _is_litter(name: str) -> bool:
    path = PurePosixPath(name)
    return "__MACOSX" in path.parts or path.name.startswith((".", "~$")) or path.name == "Thumbs.db"


def _printable(name: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in name[-200:])
