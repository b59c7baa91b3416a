"""Write the chosen figures into the submittal, with how each was read. Any that it cannot hold is set aside."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any

from reviewer.intake import standings
from reviewer.intake.claims.site import OWN_FORMAT, PROJECT, Claim, Site, Subject, agree
from reviewer.intake.draft import Draft, Path
from reviewer.intake.network import Joined
from reviewer.intake.proof import Proof
from reviewer.intake.standings import Reading
from reviewer.intake.template.keys import nested, path_of
from reviewer.intake.template.labels import label
from rules.submittal.consistency import row_id
from rules.submittal.document import as_list
from rules.submittal.model import ROW_NAMES
from rules.submittal.places import Place
from rules.submittal.problems import locate, source_key
from rules.submittal.pruning import pruned

_RECOMPUTED = ("reported.", "imperviousness_pct", "rainfall.p1_in.")


def written(typed: Draft, network: Joined, proof: Proof) -> Draft:
    draft, site = typed.copy(), network.site
    rows = {subject: (subject.table, site.id_of(subject)) for subject in site if subject.table != PROJECT}
    chosen, repeats = {}, dict[str, Place]()
    for subject in site:
        claims = chosen[subject] = _untyped(subject)
        _write(subject, rows.get(subject), claims, draft)
        repeats.update(_repeats(subject, rows.get(subject, ()), claims))
    draft.sources |= repeats
    if any(chosen[each] or each.rank != OWN_FORMAT for each in rows):
        _prune(draft, partial(_is_written, {row: (each, chosen[each]) for each, row in rows.items()}))
    readings = [*standings.of_figures(chosen, proof, site), *standings.of_doubts(proof.doubts + network.doubts, site)]
    readings += _write_conflicts(proof, site, draft)
    for number, reading in enumerate(readings, 1):
        draft.document.setdefault("readings", []).append(reading.entry())
        if reading.place and reading.place.file:
            draft.sources[source_key(("readings", str(number)))] = reading.place
    return draft


def _untyped(subject: Subject) -> dict[str, Claim]:
    """Where a value such as the flow path was typed in part, none of it is read."""
    chosen = subject.chosen()
    if not (own := [key for key, claim in chosen.items() if claim.rank == OWN_FORMAT]):
        return chosen
    typed = {key.partition(".")[0] for key in own} - {"reported"}
    is_whole = subject.table != PROJECT
    return {
        key: claim
        for key, claim in chosen.items()
        if claim.rank != OWN_FORMAT and not (is_whole and key.partition(".")[0] in typed)
    }


def _write(subject: Subject, row: Path | None, claims: dict[str, Claim], draft: Draft) -> None:
    """The project has no row."""
    if not row:
        for claim in claims.values():
            draft.put(tuple(claim.key.split(".")), claim.value, claim.place)
        return
    start = source_key((*row, ""))
    cells = {start + _within_a_row(claim.key): claim.place for claim in claims.values()}
    draft.add_row(subject.table, nested({"id": row[1]} | _values(subject, claims)), cells, subject.place)


@lru_cache(maxsize=4000)
def _within_a_row(key: str) -> str:
    return source_key(path_of(key))


def _values(subject: Subject, claims: dict[str, Claim]) -> dict[str, Any]:
    values: dict[str, Any] = {claim.key: claim.value for claim in claims.values()}
    if subject.condition == "historic" and subject.table in ("basins", "catchments"):
        values["condition"] = "historic"
    return values


def _is_written(rows: dict[Path, tuple[Subject, dict[str, Claim]]], path: Path) -> bool:
    """Whether a value was read, and not typed, as far as its first two keys show."""
    if path[:2] not in rows:
        return False
    subject, claims = rows[path[:2]]
    starts = (path_of(key)[:2] for key in _values(subject, claims))
    return subject.rank != OWN_FORMAT or any(each in (path[2:3], path[2:4]) for each in starts)


def _repeats(subject: Subject, row: Path, claims: dict[str, Claim]) -> Iterator[tuple[str, Place]]:
    """The cells of other tables that give the same result, which are right if it is."""
    for key, stated in subject.claims.items():
        if len(stated) > 1 and key.startswith(_RECOMPUTED) and (claim := claims.get(key)):
            same = (each for each in stated if each is not claim and each.place.column and agree(claim, each))
            for number, other in enumerate(same, 1):
                yield source_key((*row, *path_of(key), "also", str(number))), other.place


def _prune(draft: Draft, may_remove: Callable[[Path], bool]) -> None:
    _, faults = pruned(draft.document, may_remove)
    for path, why in faults:
        table, name, *inner = path
        what = f"the {label('.'.join(inner), with_unit=False).lower()} of {ROW_NAMES[table]} {name[:60]}"
        words = f"{what} {why}" if why.startswith(("must", "is ", "needs")) else f"{what}: {why}"
        draft.remarks.set_aside(locate(draft.sources, path) or Place(""), words)
    for table in {path[0] for path, _ in faults}:
        for name in draft.rows(table).keys() - set(map(row_id, as_list(draft.document.get(table)))):
            del draft.rows(table)[name]


def _write_conflicts(proof: Proof, site: Site, draft: Draft) -> Iterator[Reading]:
    """Yields a reading for each that is not shown to be one."""
    met = set()
    for subject, key, used, other, doubt in sorted(proof.conflicts, key=lambda each: bool(each.doubt)):
        if not doubt and proof.standing(subject.ref, key, used) != "proved":
            doubt = "nothing bears out the calculation's"
        path = path_of(key)
        storm = path[-1] if len(path) == 3 and path[0] in ("reported", "rainfall") else None
        name = "rainfall" if subject.table == PROJECT else site.id_of(subject)
        entry = {"table": subject.table, "id": name, "key": path[-2 if storm else -1], "storm": storm}
        entry |= {"used": used.shown, "other": other.shown}
        if tuple(entry.values()) in met or not isinstance(listed := draft.document.setdefault("conflicts", []), list):
            continue
        met.add(tuple(entry.values()))
        listed.append(entry | {"used_place": str(used.place)[-600:], "other_place": str(other.place)[-600:]})
        number = str(len(listed))
        for side, claim in (("used", used), ("other", other)):
            draft.sources[source_key(("conflicts", number, side))] = claim.place
        if doubt:
            words = f"of {other.origin.words} as the same quantity as the calculation's, though {doubt}"
            yield Reading("read", words, other.place, "conflicts", [number])
