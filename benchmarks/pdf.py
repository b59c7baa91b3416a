"""Times the reading of a long report against PDFium's own extraction of its text.

    python benchmarks/pdf.py [--pages 300] [--rules all|level|none] [--save report.pdf]

Half of the pages are narrative and half are runoff tables. Each reader runs in a process of its own, so that its peak
memory is its own. They take turns, so that a change in the machine's speed befalls them alike. Times are processor
seconds, the best of five.
"""

import argparse
import io
import multiprocessing
import random
import resource
import textwrap
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path

HEADINGS = [
    ("Basin", ""),
    ("Area", "(ac)"),
    ("Imperv.", "(%)"),
    ("Soil", "Group"),
    ("C5", ""),
    ("C100", ""),
    ("Tc", "(min)"),
    ("I5", "(in/hr)"),
    ("I100", "(in/hr)"),
    ("Q5", "(cfs)"),
    ("Q100", "(cfs)"),
]
ROWS = 40
PARAGRAPH = (
    "Basin {0} ({1} ac) consists of roofs, drives and lawns, and is {2} percent impervious. Runoff (Q5 = {9} cfs, "
    "Q100 = {10} cfs) flows overland to the curb and gutter, which carries it to a sump inlet. The storm sewer takes "
    "it from there to the detention pond. Should the inlet clog, the overflow follows the street to the same pond "
    "without reaching any building."
)


def basin(number):
    chance = random.Random(number)
    area, percent, tc = round(chance.uniform(0.5, 9), 2), chance.randint(20, 90), round(chance.uniform(5, 12), 1)
    cs = [round(0.815 * percent / 100 + 0.035, 2), round(0.409 * percent / 100 + 0.484, 2)]
    intensities = [round(28.5 * depth / (10 + tc) ** 0.786, 2) for depth in (1.12, 2.43)]
    flows = [c * intensity * area for c, intensity in zip(cs, intensities, strict=True)]
    c5, c100, *rest = (f"{each:.2f}" for each in (*cs, *intensities, *flows))
    return [f"B{number}", f"{area:.2f}", str(percent), "C", c5, c100, str(tc), *rest]


def report(pages, rules):
    from reportlab.pdfgen.canvas import Canvas
    from reportlab.platypus import Table

    canvas = Canvas(file := io.BytesIO(), pagesize=(612, 792))
    narrative = pages // 2
    for page in range(pages):
        canvas.setFont("Helvetica", 9)
        canvas.drawString(54, 760, "Long Meadow Filing No. 1, Final Drainage Report")
        canvas.drawRightString(558, 30, f"Page {page + 1}")
        if page < narrative:
            text = canvas.beginText(72, 720)
            text.setFont("Times-Roman", 11, 14)
            for number in range(page * 8 + 1, page * 8 + 9):
                text.textLines([*textwrap.wrap(PARAGRAPH.format(*basin(number)), 95), ""])
            canvas.drawText(text)
        else:
            canvas.drawString(54, 735, "Rational Method Runoff, Proposed Conditions")
            canvas.drawString(54, 722, "One-hour rainfall: 5-year P1 = 1.12 in, 100-year P1 = 2.43 in")
            first = (page - narrative) * ROWS + 1
            rows = [["\n".join(each).strip() for each in HEADINGS], *map(basin, range(first, first + ROWS))]
            style = [("FONTSIZE", (0, 0), (-1, -1), 8), ("ALIGN", (0, 0), (-1, -1), "CENTER")]
            if rules != "none":
                style.append(("GRID" if rules == "all" else "LINEBELOW", (0, 0), (-1, -1), 0.5, "black"))
            table = Table(rows, 46, [30] + [15] * ROWS, style)
            table.wrapOn(canvas, 0, 0)
            table.drawOn(canvas, 54, 75)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def text_alone(data):
    import pypdfium2

    for page in pypdfium2.PdfDocument(data):
        page.get_textpage().get_text_range()
        page.close()


def grids(data):
    from reviewer.intake.formats.pdf import read_pdf

    read_pdf("report.pdf", data)


def submittal(data):
    from reviewer.intake import read_files

    read_files([("report.pdf", data)])


def measure(reader, data):
    start = time.process_time()
    reader(data)
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--pages", type=int, default=300)
    parser.add_argument("--rules", choices=["all", "level", "none"], default="all")
    parser.add_argument("--save", type=Path)
    options = parser.parse_args()
    data = report(options.pages, options.rules)
    if options.save:
        options.save.write_bytes(data)
    print(f"{options.pages} pages, {len(data) / 1e6:.1f} MB, rules: {options.rules}")
    readers = {"PDFium's text": text_alone, "read_pdf": grids, "read_files": submittal}
    with ExitStack() as stack:
        spawn = multiprocessing.get_context("spawn")
        pools = {name: stack.enter_context(ProcessPoolExecutor(1, spawn)) for name in readers}
        turns = [
            {name: pools[name].submit(measure, readers[name], data).result() for name in readers} for _ in range(5)
        ]
    best = {name: min(turn[name][0] for turn in turns) for name in readers}
    for name, seconds in best.items():
        ratio, megabytes = seconds / best["PDFium's text"], turns[-1][name][1]
        print(f"{name:14} {seconds:6.2f} s {ratio:6.1f} times {megabytes:6.0f} MB at peak")


if __name__ == "__main__":
    main()
