"""From the files to the submittal. Each step takes earlier results and returns its own, and changes none of theirs.

    files → parts → what is typed → what each table means → claims → corrections → proof → network → submittal

`python -m reviewer.intake.trace` prints them for one row or page.
"""

from collections.abc import Mapping
from itertools import chain
from typing import NamedTuple

from reviewer.intake import leftovers
from reviewer.intake.claims import claims_of
from reviewer.intake.claims.depths import stated_depths
from reviewer.intake.claims.site import Site
from reviewer.intake.correcting import corrected
from reviewer.intake.draft import Draft
from reviewer.intake.files import Files
from reviewer.intake.meaning import Tables, tables_of
from reviewer.intake.network import Joined, joined
from reviewer.intake.parts import Part, split
from reviewer.intake.proof import Proof, proof_of
from reviewer.intake.typed import Typed, typed_of
from reviewer.intake.writing import written


class Steps(NamedTuple):
    parts: list[Part]
    typed: Typed
    tables: Tables
    claims: Site
    proof: Proof
    network: Joined
    draft: Draft


def steps_of(files: Files, answers: Mapping[str, str]) -> Steps:
    parts = split(files.grids, {name: pdf.faces for name, pdf in files.pdfs.items()}, answers)
    typed = typed_of(files, parts, answers)
    depths = stated_depths(typed)
    tables = tables_of(typed, depths.by_storm, answers)
    claims, of_claims = claims_of(typed, tables, depths, files.swmm_reports, answers)
    claims, of_pictures = corrected(claims, files.pdfs)
    proof = proof_of(claims, typed.pages)
    network = joined(claims)
    draft = written(typed.draft, network, proof)
    draft.remarks += tables.remarks + of_claims + of_pictures + proof.remarks + network.remarks
    draft.remarks += leftovers.of_parts(files, parts) + leftovers.of_tables(
        typed.pages, tables, chain(depths.places, draft.sources.values())
    )
    draft.remarks += leftovers.of_pages(typed.pages, claims, (place for place, _ in draft.remarks.unread))
    draft.remarks += leftovers.of_files(files, parts, draft)
    return Steps(parts, typed, tables, claims, proof, network, draft)
