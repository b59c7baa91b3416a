"""Which storm a table, a row or a column is for, and which storms are the minor and the major."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reviewer.intake.meaning.arithmetic import MOST_ROWS_SHARE, implied_depths_in
from reviewer.intake.meaning.table import ANY_STORM, TIMES, Table
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.pages import Page
from reviewer.intake.tables.titles import is_prose
from reviewer.intake.tables.vocabulary import storms_in, tidy
from reviewer.intake.words import may_say, phrase, says

USUAL = ("100", "5", "10", "2", "25", "50", "500")
_RANKED = (
    phrase("storms.rank_then_years"),
    phrase("storms.years_then_rank"),
)
_STORM = phrase("storms.storm")


@dataclass(frozen=True)
class Storms:
    ranks: Mapping[str, str]  # The return period of the "minor" and the "major" storm, where the report says
    depths_in: Mapping[str, Sequence[float]]  # Each one-hour depth that is stated for a storm
    with_results: frozenset[str] = frozenset()

    def in_years(self, storm: str | None) -> str | None:
        if storm not in ("minor", "major"):
            return storm
        if storm in self.ranks or storm == "major":
            return self.ranks.get(storm, "100")
        others = set(self.with_results or self.depths_in) - {"100", "WQE", "minor", "major"}
        return others.pop() if len(others) == 1 else None

    def storm_of_depth(self, depth_in: float) -> str | None:
        near = (s for s, own in self.depths_in.items() if any(abs(each - depth_in) < 0.02 * depth_in for each in own))
        return self.in_years(next(near, None))

    def only_storm(self) -> str | None:
        return self.in_years(next(iter(self.depths_in))) if len(self.depths_in) == 1 else None

    def likely_storms(self, rank: str) -> list[str]:
        storms = [each for each in USUAL if each in self.depths_in] if len(self.depths_in) > 1 else list(USUAL)
        return [each for each in storms if rank != "minor" or each != "100"]


def storms_named(text: str) -> list[str]:
    """In their order. In "the minor (5-year) storm", the years stand for both."""
    found = [next(filter(None, each.groups())).lower() for each in _STORM.finditer(text)]
    return list(dict.fromkeys([each for each in found if each.isdigit()] or found))


def ranks_in(pages: list[Page]) -> dict[str, str]:
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for page in pages:
        texts = [text for text, _ in page.sentences_that_may_say("storms.ranked")]
        texts += [" ".join((*each.groups, *each.own)) for block in page.blocks for each in block.headings]
        texts += [
            " ".join([cell.text for cell in block.filled(row) if not cell.numeric])
            for block in page.blocks
            if not block.grid.origins
            for row in block.body[:40]
        ]
        for text in texts if may_say("storms.ranked", " ".join(texts)) else ():
            if not says("storms.ranked", text):
                continue
            words = tidy(text)
            ranks, years = (
                phrase("storms.rank").findall(words),
                re.findall(r"\b([0-9]+) ?(?:yr|year)", words),
            )
            pairs = [(each["rank"], each["years"]) for pattern in _RANKED for each in pattern.finditer(words)]
            if len(ranks) == len(years) == 2:
                pairs = list(zip(sorted(ranks, key=lambda rank: rank == "major"), sorted(years, key=int), strict=True))
            for rank, storm in pairs:
                if (rank == "major") == (int(storm) > 10) and storm in USUAL:
                    votes["major" if rank == "major" else "minor"][storm] += 1
    return {rank: counts.most_common(1)[0][0] for rank, counts in votes.items()}


def settle(table: Table, storms: Storms, remarks: Remarks) -> None:
    """By the row or the title, else by the depth behind the intensities, else the one storm that there is."""
    titled = {
        table.storm,
        *(storm for title in table.block.titles if not is_prose(title) for storm in storms_in(title)),
    }
    table.storm = storms.in_years(table.storm)
    for row in table.rows:
        row.storm = storms.in_years(row.storm) or table.storm
    time, intensity = table.column("reported.tc_min"), table.column("reported.intensity_inhr.*")
    if time and intensity and not any(row.storm for row in table.rows):
        by_row = {row: storms.storm_of_depth(each) for row, each in implied_depths_in(table, time, intensity).items()}
        votes = Counter(by_row.values())
        if by_row and votes[None] <= (1 - MOST_ROWS_SHARE) * len(by_row):
            is_mixed = any(row.lead for row in table.rows) or sum(count > 1 for count in votes.values()) > 1
            for row in table.rows:
                row.storm = by_row.get(row) if is_mixed else votes.most_common(1)[0][0]
            remarks.notes.append(
                f"{table.block.place} names no storm. It was told by the depth behind the intensities."
            )
    for column in (each for each in table.columns if each.key.startswith(("reported.", "total."))):
        stem, _, storm = column.key.rpartition(".")
        if column.key == "reported.c.*" and table.kind is TIMES and not table.column("reported.c.5"):
            column.key = "reported.c.5"
        elif storm in ("minor", "major") and (years := storms.in_years(storm)):
            column.key = f"{stem}.{years}"
        elif storm in ("minor", "major") or (storm == ANY_STORM and not any(row.storm for row in table.rows)):
            if storm == ANY_STORM and (only := storms.only_storm()) and titled <= {only, None}:
                column.key = f"{stem}.{only}"
            else:
                column.key, column.doubt = "", "names no storm, and neither does the table's title"
                column.choices = [f"{stem}.{each}" for each in storms.likely_storms(storm)]
