"""Tell a schedule of pipes, inlets, streets, swales, culverts or structures."""

import re
from collections import Counter

from reviewer.intake.meaning.table import STRUCTURES, WORKS, Kind
from reviewer.intake.printouts.forms import Form, form
from reviewer.intake.printouts.schedules import meant_by
from reviewer.intake.tables.layout import Block
from reviewer.intake.tables.pages import Page
from reviewer.intake.tables.titles import is_prose
from reviewer.intake.tables.vocabulary import tidy
from reviewer.intake.words import data

_NAMED = data("phrases")["schedules"]
# What shows the kind of a table that no title names
_BY_COLUMNS = {
    "channels": {"side_slope", "slope"},
    "pipes": {"start", "stop"},
    "inlets": {"captured_cfs", "passing_cfs"},
}
KINDS = WORKS | {"structures": STRUCTURES}


def form_for(table: str, page: Page) -> Form:
    """That of the page's printout, or else the one for a firm's own sheets."""
    return next((each for each in page.forms if each.rows == table), None) or form(table.removesuffix("s"))


def kind_by_words(block: Block, page: Page) -> Kind | None:
    """By the heading of its names, its titles, or the names. None unless it has the columns that such works need."""
    names, grid = block.headings[names_at(block) or 0], block.grid
    titles = [each for each in block.titles[:2] if not is_prose(each)]
    said = (
        names.text,
        *titles,
        *_kind_of_all(block, names.column),
        *block.titles[:2],
        grid.sheet or grid.file * (not block.place.page),
    )
    named = (table for words in said for table, pattern in _NAMED.items() if re.search(pattern, tidy(words)))
    titled = next(named, None)
    tables = (
        [*(each.rows for each in page.forms), "structures"]
        if page.forms
        else [titled if titled != "structures" else None, *_BY_COLUMNS, titled]
    )
    for table in (each for each in dict.fromkeys(tables) if each in KINDS):
        own = form_for(table, page)
        variables = {
            found.variable for each in block.headings if each is not names and (found := meant_by(block, each, own))
        }
        variables |= {each.to for each in own.mentions if not variables.isdisjoint(each.within)}
        variables |= {name for each in variables for name in each.split()}
        is_named = table == titled or bool(page.forms)
        is_known = is_named or _BY_COLUMNS.get(table, set()) <= variables
        is_enough = own.has_enough(variables) or (not page.forms and _is_of_results(block, table, variables))
        is_enough |= (
            bool(page.forms)
            and table == "pipes"
            and not variables.isdisjoint(("n", "alias", "slope", "capacity_cfs", "invert_down_ft"))
        )
        if is_known and (is_enough or not is_named):
            return KINDS[table]
    return None


def _kind_of_all(block: Block, column: int) -> list[str]:
    """The word that most of its names begin with, as “Ditch”."""
    words = Counter(cell.text.split()[0] for cell in block.cells(column)[:50] if cell.text)
    return [word for word, count in words.most_common(1) if 2 * count > words.total()]


def _is_of_results(block: Block, table: str, variables: set[str]) -> bool:
    """A summary of what other sheets work out, which may be all that says where each work is."""
    is_of_runoff = any(each.meaning.term in ("intensity", "ca", "tc", "c") for each in block.headings)
    return table != "structures" and not is_of_runoff and "q_cfs" in variables and len(variables - {"", "q_cfs"}) > 0


def names_at(block: Block) -> int | None:
    """Which of its headings, if any, is that of the works' names. A junction beside them says where each is."""
    named = re.compile(rf"(?:{'|'.join(_NAMED.values())})\w*( (id|no|name|run))?|label|line( no)?")
    headings = [tidy(each.text) for each in block.headings]
    is_a_place = [at > 0 and bool(re.search(_NAMED["structures"], text)) for at, text in enumerate(headings)]
    return next((at for at, text in enumerate(headings) if named.fullmatch(text) and not is_a_place[at]), None)
