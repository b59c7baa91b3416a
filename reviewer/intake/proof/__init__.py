"""Which claims the report's own figures bear out. Whatever is not shown here to be proved is only read."""

from collections import Counter
from dataclasses import dataclass

from reviewer.intake.claims.depths import IMPLIED
from reviewer.intake.claims.site import OWN_FORMAT, PROJECT, Claim, Doubt, Ref, Site
from reviewer.intake.origin import Origin
from reviewer.intake.proof import columns, land, sheets
from reviewer.intake.proof.columns import Cell, Series, series_of
from reviewer.intake.proof.conflicts import Conflict, compared
from reviewer.intake.proof.trials import Trial, trials_of
from reviewer.intake.remarks import Remarks
from reviewer.intake.tables.pages import Page
from reviewer.intake.template.labels import label


@dataclass(frozen=True)
class Proof:
    by: dict[Series, str]  # How each proved column was proved
    of_sheets: set[Origin]  # Those of ponds and works that are proved
    unproved: set[Cell]  # Single figures that their column does not prove
    conflicts: list[Conflict]
    doubts: list[Doubt]
    remarks: Remarks

    def standing(self, about: Ref, key: str, claim: Claim) -> str:
        if claim.origin.standing == "proved" and not claim.is_guessed:
            return "proved"
        if (series_of(claim, key) in self.by or claim.origin in self.of_sheets) and (about, key) not in self.unproved:
            return "proved"
        return "assumed" if claim.origin.standing == "assumed" else "read"


_THE_PROJECT = (PROJECT, PROJECT.upper(), "developed")
_UNPROVABLE = ("reported.", "rainfall.")


def proof_of(site: Site, pages: list[Page]) -> Proof:
    depths = site.one_hour_depths()
    own = {each: each.chosen() for each in site}
    chosen = {each: own[each] | depths for each in site if each.table != PROJECT and each.rank < OWN_FORMAT}
    trials = [trial for subject, claims in chosen.items() for trial in trials_of(subject, claims)]
    found = compared(site)

    by = dict.fromkeys(found.repeated, "the same figures stand elsewhere")
    by |= {series: f"the {_name(result)} follows" for series, result in columns.borne_out(trials).items()}
    for series in columns.rivalled(trials, chosen) | _circular_depths(trials):
        by.pop(series, None)

    frail = {(each.ref, key): c for each in site for key, c in own[each].items() if c.is_guessed or c.weak}
    held = {cell for trial in trials if trial.holds for cell in _cells(trial)} if frail or found.contested else set()
    unproved = {
        *columns.misread_cells(trials),
        *(contested - _within_one_row(trials) if (contested := found.contested - held) else ()),
        *_only_by_their_row(frail, trials, held),
    }
    of_sheets = sheets.borne_out(chosen, site, pages, found.repeated)
    return Proof(by, of_sheets, unproved, found.conflicts, list(land.doubts(site, pages)), found.remarks)


def _name(key: str) -> str:
    return label(key, with_unit=False).lower().removeprefix("reported ")


def _cells(trial: Trial) -> list[Cell]:
    own = trial.subject.ref
    return [(_THE_PROJECT if key.startswith("rainfall.") else own, key) for key in (trial.result, *trial.used)]


def _within_one_row(trials: list[Trial]) -> set[Cell]:
    """The results that were tried against their own row alone, so that what stands elsewhere is beside the point."""
    rows = {id(trial): {id(claim.beside) for claim in trial.claims.values() if claim.beside} for trial in trials}
    return {
        (each.subject.ref, each.result)
        for each in trials
        if len(rows[id(each)]) == 1 and each.known[each.result].beside
    }


def _only_by_their_row(claims: dict[Cell, Claim], trials: list[Trial], held: set[Cell]) -> set[Cell]:
    """A figure from a picture, or under a doubtful heading, is proved only by its own row's arithmetic.

    So a result from a picture never is: a difference in it may always be a wrong digit. Nor is a depth of rain, whose
    storm no arithmetic bears out.
    """
    failed = {(trial.subject.ref, key) for trial in trials if not trial.holds for key in trial.claims}
    return {
        cell
        for cell, claim in claims.items()
        if cell not in held or cell in failed or (claim.is_guessed and cell[1].startswith(_UNPROVABLE))
    }


def _circular_depths(trials: list[Trial]) -> set[Series]:
    """A depth that was found from the intensities is not proved by them alone: the flows must follow from those."""
    flows = Counter((trial.result.rpartition(".")[2], trial.holds) for trial in trials if ".q_cfs." in trial.result)
    return {(IMPLIED, f"rainfall.p1_in.{storm}") for storm, _ in flows if flows[storm, True] <= flows[storm, False]}
