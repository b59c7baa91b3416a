"""Join the pipes of a storm drain, and give each the rim, the loss and the tailwater of its structures."""

from reviewer.intake.claims.site import OWN_FORMAT, Site, Subject
from reviewer.intake.claims.works import bare_name
from reviewer.intake.meaning.table import spelling
from reviewer.intake.origin import WORKED_OUT


def join(site: Site) -> None:
    pipes = [each for each in site.of("pipes") if each.rank < OWN_FORMAT]
    for pipe in pipes:
        if below := _below(pipe, pipes):
            pipe.state("to", below.name, WORKED_OUT)
            pipe.drop("tailwater_ft")
        start, stop = (
            site.find("structures", name, "developed") for name in (pipe.said("start") or pipe.name, pipe.said("stop"))
        )
        for structure, keys in ((start, ("rim_ft", "junction_loss")), (None if below else stop, ("tailwater_ft",))):
            for key in structure.keys(*keys) if structure else ():
                if structure and not pipe.keys(key):
                    pipe.claims[key] = structure.claims[key]
        for key in pipe.keys("hgl_down_ft.") if not below and not pipe.keys("tailwater_ft") else ():
            if claim := pipe.best(key):
                pipe.add(claim._replace(key=key.replace("hgl_down", "tailwater")))
        pipe.drop("hgl_down_ft")
    for pipe in pipes:
        if alias := pipe.said("alias"):
            _rename(pipe, alias, pipes, site)
    for structure in site.of("structures"):
        site.remove(structure)


def _below(pipe: Subject, pipes: list[Subject]) -> Subject | None:
    named, stop = pipe.said("to"), spelling(pipe.said("stop"))
    others = [each for each in pipes if each is not pipe]
    found = [each for each in others if named and bare_name(each.name) == bare_name(named)]
    found = found or [each for each in others if stop and spelling(each.said("start")) == stop]
    return found[0] if len(found) == 1 else None


def _rename(pipe: Subject, name: str, pipes: list[Subject], site: Site) -> None:
    """A program numbers its lines, and the report knows them by their ids."""
    if (other := site.find("pipes", name, "developed")) and other is not pipe:
        for key, claims in other.claims.items():
            pipe.claims[key] = pipe.claims.get(key) or claims
        site.remove(other)
    for each in pipes:
        if (to := each.best("to")) and to.value == pipe.name:
            each.state("to", name, WORKED_OUT)
    site.rename(pipe, name)


def takes_a_part(work: Subject, site: Site) -> bool:
    """Whether its flow is what some inlet lets in, or some pipes bring, and so may rightly be less than a point's."""
    for key in work.keys("reported.q_cfs."):
        flow_cfs, start = work.number(key) or 0.0, spelling(work.said("start"))
        let_in = [each.number(key.replace("q_cfs", "captured_cfs")) or 0.0 for each in site.of("inlets")]
        brought = sum(
            each.number(key) or 0.0 for each in site.of("pipes") if start and spelling(each.said("stop")) == start
        )
        if any(abs(flow_cfs - cfs - more) <= 0.06 + 0.01 * flow_cfs for cfs in (0, *let_in) for more in (0, brought)):
            return work.table == "pipes"
    return False
