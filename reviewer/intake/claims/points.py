"""Finish what the tables say of design points."""

from decimal import Decimal

from reviewer.intake.claims.ponds import name_in
from reviewer.intake.claims.site import OWN_FORMAT, Site, Subject
from reviewer.intake.remarks import Remarks
from reviewer.intake.words import phrase


def settle(site: Site, remarks: Remarks) -> None:
    for point in site.of("design_points"):
        text = point.name if "pond" in point.name.lower() else point.said("contributing")
        is_read = point.condition == "developed" and point.rank < OWN_FORMAT
        if is_read and phrase("ponds.release_row").fullmatch(text):
            _as_a_release(point, text, site)
        elif "+" in point.name and point.rank < OWN_FORMAT and not point.keys("reported.q_cfs", "reported.ca_ac"):
            site.remove(point)  # A row that only adds up areas
        else:
            _one_time(point, remarks)


def _as_a_release(point: Subject, text: str, site: Site) -> None:
    """A row of the routing table may be a pond's release."""
    ponds = site.of("ponds")
    name = name_in([text]) or (ponds[0].name if len(ponds) == 1 else "Pond")
    pond = site.named("ponds", name, "developed", point.place, 1)
    for key in point.keys("reported.q_cfs"):
        if best := point.best(key):
            pond.add(best._replace(key=key.replace("q_cfs", "release_cfs"), rank=1))
    site.remove(point)


def _one_time(point: Subject, remarks: Remarks) -> None:
    """Pipes run faster in the major storm, so a point's time may differ by storm. The submittal holds one."""
    if not (used := point.best("reported.tc_min")):
        return
    times = point.claims["reported.tc_min"]
    others = [each for each in times if each.storm and used.storm and each.storm != used.storm]
    point.claims["reported.tc_min"] = tuple(each for each in times if each not in others)
    for other in others:
        is_number = isinstance(other.value, Decimal) and isinstance(used.value, Decimal)
        if is_number and abs(other.number - used.number) > 0.005 * used.number + used.half_unit:
            point.drop(f"reported.intensity_inhr.{other.storm}", f"reported.q_cfs.{other.storm}")
            remarks.set_aside(
                other.place,
                f"the {other.storm}-year flow at {point.name} rests on another time of concentration than the "
                f"{used.storm}-year",
            )
