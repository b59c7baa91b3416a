"""CUHP for one catchment, in plain loops and general-purpose linear algebra."""

import math

import numpy as np

TENTHS = [n / 10 for n in range(11)]
D = [
    [0, 0.2, 0.4, 0.6, 0.8, 0.85, 0.9, 0.92, 0.94, 0.96, 1],
    [0, 0.11, 0.23, 0.37, 0.5, 0.61, 0.7, 0.77, 0.85, 0.92, 1],
    [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.6, 0.8, 1],
]
R = [
    [0, 0.1, 0.13, 0.17, 0.2, 0.23, 0.27, 0.3, 0.33, 0.37, 0.4],
    [0, 0.2, 0.24, 0.29, 0.33, 0.38, 0.42, 0.47, 0.51, 0.56, 0.6],
    [0, 0.3, 0.36, 0.41, 0.47, 0.52, 0.58, 0.63, 0.69, 0.74, 0.8],
]
PATTERNS = {
    2: [2, 4, 8.4, 16, 25, 14, 6.3, 5] + [3] * 5 + [2] * 9 + [1, 1],
    5: [2, 3.7, 8.7, 15.3, 25, 13, 5.8, 4.4, 3.6, 3.6] + [3] * 4 + [2.5] + [2.2] * 4 + [1.5] * 4 + [1.3],
    10: [2, 3.7, 8.2, 15, 25, 12, 5.6, 4.3, 3.8] + [3.2] * 6 + [2.5] + [1.9] * 6 + [1.7, 1.3],
    25: [1.3, 3.5, 5, 8, 15, 25, 12, 8, 5, 5] + [3.2] * 3 + [2.4, 2.4, 1.8, 1.8] + [1.4] * 7,
    100: [1, 3, 4.6, 8, 14, 25, 14, 8, 6.2, 5, 4, 4, 4, 2, 2] + [1.2] * 9,
}
PATTERNS |= {50: PATTERNS[25], 500: PATTERNS[100]}


def design_rain(years, p1, dt):
    minutes = [p1 * pct / 500 for pct in PATTERNS[years] for _ in range(5)]
    return [sum(minutes[start : start + dt]) for start in range(0, 120, dt)]


def hold(x):
    return min(max(x, 1e-5), 1 - 1e-5)


def effective(i, d, r, fi, fo, k, p1):
    u = (1 - d) * i
    a = u / (u + r * (1 - i))
    f = fo + (fi - fo) * (1 - math.exp(-7200 * k)) / (7200 * k) if k else fi
    z = min(2, f / (1.157 * p1 / 2))
    if a < 0.2:
        m, b = [-0.1895, 0.536, -1.6925, 4.9141], [0]
    elif a < 0.8:
        m, b = [0.0554, -0.1028, 0.2302, 0.0776], [-0.0512, 0.143, -0.4085, 0.9755]
    else:
        m, b = [0.0232, -0.2275, 1.0019, -0.147], [-0.0235, 0.2286, -1.0032, 1.1474]
    return 100 * (d * i + min(1, max(0, np.polyval(m, z) * a + np.polyval(b, z))) * u)


def ct_cp(e, area, version):
    if e <= 10:
        ct = 0.163 - 0.00371 * e
    elif e <= 40:
        ct = 0.000023 * e**2 - 0.00224 * e + 0.146
    else:
        ct = 0.0000033 * e**2 - 0.000801 * e + 0.12
    if version == "2.0":
        p = 0.0006 * e**2 + 2.3 if e <= 25 else -0.0005 * e**2 + 0.12 * e
        return ct, (1.3 * p * ct * area**0.45 if area * 640 <= 120 else p * ct * area**0.3)
    p = 0.00245 * e**2 - 0.012 * e + 2.16 if e <= 40 else -0.00091 * e**2 + 0.228 * e - 2.06
    return (0.65 * ct * area**-0.31 if area * 640 < 160 else ct), p * ct * area**0.15


def cubic(points, level_at, slope):
    rows = [[t**3, t**2, t, 1] for t, _ in points] + [[3 * level_at**2, 2 * level_at, 1, 0]]
    return np.linalg.solve(rows, [q for _, q in points] + [slope])


def line(t0, q0, t1, q1):
    return np.array([(q1 - q0) / (t1 - t0), q0 - t0 * (q1 - q0) / (t1 - t0)])


def unit_hydrograph(area, tp, qp, w50, w75, dt):
    """None where it cannot be shaped."""
    b50, b75 = (0.35 * w50, 0.45 * w75) if 0.35 * w50 <= 0.6 * tp else (0.6 * tp, 0.424 * tp)
    t1, t2 = tp - b50, tp - b75
    t4, t5 = t2 + w75, t1 + w50
    rise = cubic([(0, 0), (t1, qp / 2), (t2, 0.75 * qp)], 0, (0.75 * qp / t4 + 0.5 * qp / t5) / 3)
    pieces = [(0, t2, rise)]
    if any(abs(root.imag) < 1e-12 and 0 < root.real < t2 for root in np.roots(rise[:3])):
        pieces = [(0, t1, np.array([qp / 2 / t1**2, 0, 0])), (t1, t2, line(t1, qp / 2, t2, 0.75 * qp))]
    crest = cubic([(t2, 0.75 * qp), (tp, qp), (t4, 0.75 * qp)], tp, 0)
    if t2 + 0.01 * w75 < -crest[1] / (3 * crest[0]) < t4 - 0.01 * w75:
        for start, end, far in ((t2, tp, t2), (tp, t4, t4)):
            pieces.append((start, end, np.polyadd(np.poly([tp, tp]) * -0.25 * qp / (far - tp) ** 2, [qp])))
    else:
        pieces.append((t2, t4, crest))
    pieces.append((t4, t5, line(t4, 0.75 * qp, t5, qp / 2)))
    left = 38720 * area - sum(np.diff(np.polyval(np.polyint(p), [a, b]))[0] for a, b, p in pieces)
    if left <= 0:
        return None
    t7 = t5 + 60 * left / (11 * qp)
    t6 = t5 + (t7 - t5) / 3
    pieces += [(t5, t6, line(t5, qp / 2, t6, 0.2 * qp)), (t6, t7, line(t6, 0.2 * qp, t7, 0))]
    times = np.arange(dt, t7 + dt, dt)
    return sum(np.where((times >= a) & (times < b), np.polyval(p, times), 0) for a, b, p in pieces)


def spill(series, store):
    passed, total, out = 0, 0, []
    for x in series:
        total += x
        out.append(max(total - store, 0) - passed)
        passed += out[-1]
    return out


def run(c, rain, p1, dt, version):
    """`c` has a submittal's keys, in acres and feet."""
    area, i = c["area_ac"] / 640, hold(c["imperviousness_pct"] / 100)
    over, level = c.get("overrides", {}), c.get("dcia_level", 0)
    d, r = hold(over.get("d", np.interp(i, TENTHS, D[level]))), hold(over.get("r", np.interp(i, TENTHS, R[level])))
    fi, fo, k = c["infiltration_initial_inhr"], c["infiltration_final_inhr"], c["decay_per_s"]
    ct, cp = ct_cp(effective(i, d, r, fi, fo, k, p1), area, version)
    ct, cp = over.get("ct", ct), over.get("cp", cp)
    lag = ct * (c["length_ft"] / 5280 * c["centroid_ft"] / 5280 / math.sqrt(c["slope"])) ** 0.48
    unit = 640 * cp / lag
    ordinates = unit_hydrograph(area, 60 * lag + dt / 2, unit * area, 30000 / unit, 15600 / unit, dt)
    if ordinates is None:
        return None

    rates = [fo + (fi - fo) * math.exp(-k * 60 * dt * n) for n in range(len(rain) + 1)]
    loss = [(rates[n] + rates[n + 1]) / 2 * dt / 60 for n in range(len(rain))]
    paved = [0.95 * i * x for x in spill(rain, c["depression_impervious_in"])]
    separate = spill([max(p - f, 0) for p, f in zip(rain, loss, strict=True)], c["depression_pervious_in"])
    onto = [max(p + (1 - d) * x / (r * (1 - i)) - f, 0) for p, x, f in zip(rain, paved, loss, strict=True)]
    receiving = spill(onto, c["depression_pervious_in"])
    excess = [d * x + (1 - i) * ((1 - r) * y + r * z) for x, y, z in zip(paved, separate, receiving, strict=True)]
    flows = np.convolve(excess, ordinates)
    return {
        "ct": ct,
        "cp": cp,
        "excess_in": sum(excess),
        "peak_cfs": float(flows.max()),
        "peak_time_min": dt * (int(flows.argmax()) + 1),
        "volume_cf": float(flows.sum()) * 60 * dt,
        "flows": flows,
    }
