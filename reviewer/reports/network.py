"""A diagram of the design points, with water running from left to right."""

from reviewer.reports.comparison import Comparison
from reviewer.reports.plots import BLUE, RED, svg, text
from rules.wording import listing, natural_order

MOST_POINTS = 150
_WIDTH, _HEIGHT, _COLUMN, _ROW = 168, 58, 204, 72


def network_svg(comparison: Comparison, storm: str) -> str:
    """Empty if there are no points, or too many to read."""
    points = comparison.rows["design_points"]
    if not 0 < len(points) <= MOST_POINTS:
        return ""
    above: dict[str | None, list[str]] = {}
    basins: dict[str | None, list[str]] = {}
    for name in comparison.names("design_points"):
        above.setdefault(points[name].to, []).append(name)
    for basin in comparison.submittal.basins:
        basins.setdefault(basin.design_point, []).append(basin.id)

    places: dict[str, tuple[int, float]] = {}  # Steps from the outlet, and row
    rows = 0

    def place(name: str, depth: int) -> float:
        nonlocal rows
        upstream = [place(each, depth + 1) for each in above.get(name, [])]
        places[name] = depth, (upstream[0] + upstream[-1]) / 2 if upstream else rows
        rows += not upstream
        return places[name][1]

    for outlet in above[None]:
        place(outlet, 0)
    deepest = max(depth for depth, _ in places.values())
    corners = {name: (4 + (deepest - depth) * _COLUMN, 4 + row * _ROW) for name, (depth, row) in places.items()}
    parts = []
    for name, (x, y) in corners.items():
        if target := corners.get(points[name].to):
            end_x, end_y = target[0], target[1] + _HEIGHT / 2
            path = f"M{x + _WIDTH} {y + _HEIGHT / 2}h14V{end_y}H{end_x}m-7 -5l7 5l-7 5"
            parts.append(f'<path d="{path}" fill="none" stroke="#56616d" stroke-width="1.5"/>')
        peak = comparison.pair("design_points", name, "q_cfs", storm)
        stroke, fill = (RED, "#fdf0ef") if peak.status == "differs" else (BLUE, "#f1f7fb")
        parts.append(
            f'<rect x="{x}" y="{y}" width="{_WIDTH}" height="{_HEIGHT}" rx="5" fill="{fill}" stroke="{stroke}"/>'
        )
        flow = f"{peak.recomputed_text} cfs" if peak.recomputed_text else "Not computed"
        flow += f" ({peak.reported_text} reported)" if peak.status == "differs" else ""
        own = listing(sorted(basins.get(name, []), key=natural_order), 3) or "No basin of its own"
        for line, (words, more) in enumerate(((name, 'font-weight="bold"'), (flow, ""), (own, 'fill="#4a5561"'))):
            parts.append(text(x + 8, y + 17 + 16 * line, words[:25] + "…" * (len(words) > 25), "start", more))
    links = [f"{name} drains to {point.to}" for name, point in points.items() if point.to]
    description = f"Design points: {listing(links, 20) or 'none drains to another'}"
    return svg(deepest * _COLUMN + _WIDTH + 8, rows * _ROW - 6, description, parts)
