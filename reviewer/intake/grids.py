"""Read every table in a set of grids. Rainfall comes first, since the other tables may lean on it."""

from reviewer.intake import cuhp, noaa
from reviewer.intake.columns import table_of
from reviewer.intake.grid import Grid
from reviewer.intake.keys import TABLES
from reviewer.intake.layout import Block, find_blocks
from reviewer.intake.limits import Unreadable
from reviewer.intake.reading import Reading
from reviewer.intake.sheets import HELP_SHEET
from reviewer.intake.tables import read_table
from reviewer.intake.titles import read_facts, table_storm
from rules.submittal.problems import locate

NONE_FOUND = (
    "no table of basins, catchments, design points, ponds or rainfall was found in it. A table needs a row of "
    "headings, one of them such as “Basin ID” or “Design Point”; in a PDF it needs ruled lines"
)


def read_grids(grids: list[Grid], reading: Reading) -> set[str]:
    """Returns the names of the files that gave something."""
    found: set[str] = set()
    blocks: list[Block] = []
    for grid in grids:
        own = [] if grid.sheet == HELP_SHEET or noaa.is_noaa(grid) else find_blocks(grid)
        blocks += own
        for block in own:
            if read_facts(grid, block.preamble, table_storm(block), reading):
                found.add(grid.file)
        if not own and grid.sheet != HELP_SHEET and _read_loose(grid, reading):
            found.add(grid.file)

    order = list(TABLES)
    first_look = [(block, table) for block in blocks if (table := table_of(block, reading))]
    read = set()
    for block, _ in sorted(first_look, key=lambda pair: order.index(pair[1].name)):
        table = table_of(block, reading)  # Again, now that the catchments are known
        if table and read_table(block, table, reading):
            found.add(block.grid.file)
            read.add(id(block))
    reading.notes += [
        f"{b.grid.place(b.top)}: this table was not read." for b in blocks if b.body and id(b) not in read
    ]
    _add_named_points(reading)
    if len(points := list(reading.rows("design_points").values())) == 1 and all(
        row.get("design_point") for row in reading.rows("basins").values()
    ):
        points[0].pop("upstream_unknown", None)  # There is no other point to drain to it.
    cuhp.finish(reading)
    return found


def _read_loose(grid: Grid, reading: Reading) -> bool:
    """A sheet with no table may hold NOAA's estimates, or a few labelled values."""
    if noaa.is_noaa(grid):
        try:
            reading.notes.append(f"{grid.place()} was read as {noaa.read_noaa(grid, reading)}.")
        except Unreadable as error:
            reading.problem(grid.place(), str(error))
        return True
    if read_facts(grid, range(len(grid.rows)), None, reading):
        return True
    if grid.rows and (grid.sheet or grid.pages):
        reading.notes.append(f"{grid.place()} holds no table that Outfall knows, and was not read.")
    return False


def _add_named_points(reading: Reading) -> None:
    """A basin table names its design points without listing them. Outfall's own list of points must be whole."""
    listed = [table for table in reading.tables if table["table"] == TABLES["design_points"].title]
    if any(column["heading"].lower() == "design_point_id" for table in listed for column in table["columns"]):
        return
    for table, key in (("basins", "design_point"), ("design_points", "to")):
        for name, row in list(reading.rows(table).items()):
            place, point = locate(reading.sources, (table, name, key)), row.get(key)
            from_table = ", cell " in place or ", column " in place
            if from_table and isinstance(point, str) and point not in reading.rows("design_points"):
                reading.add_row("design_points", {"id": point}, {}, place)
