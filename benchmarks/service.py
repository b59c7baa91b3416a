"""The speed of the service, on PostgreSQL with Celery workers: python -m benchmarks.service"""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles

from benchmarks import studies
from tests.processes import site_in


def timed(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def latency(site, applicant, reviewer):
    small, large = studies.as_file(studies.basins()), studies.as_file(studies.catchments(2020))

    def findings():
        check = applicant.finished(applicant.upload(small).json()["id"])
        assert applicant.get(f"checks/{check['id']}/download/review.json").json()["findings"]

    def letter(file):
        case = applicant.submitted(file)
        denial = {"version": case["version"], "decision": "denied", "message": "A benchmark."}
        return timed(
            lambda: applicant.letter_pdf(reviewer.post(f"cases/{case['number']}/issue/", **denial).json()["id"])
        )

    first_s, *seconds = (timed(findings) for _ in range(61))
    print(
        f"Upload to findings, 50 basins: median {median(seconds):.2f} s, "
        f"95th percentile {quantiles(seconds, n=20)[-1]:.2f} s; first {first_s:.2f} s"
    )
    first_s, *seconds = (letter(small) for _ in range(8))
    print(f"Issue to PDF, 50 basins: median {median(seconds):.2f} s; a worker's first {first_s:.2f} s")
    print(f"Issue to PDF, 2,020 catchments: median {median(letter(large) for _ in range(3)):.2f} s", flush=True)


def throughput(site, applicant, workers):
    file, before = studies.as_file(studies.basins()), site.sql("SELECT count(*) FROM reviewer_result")[0][0]
    start = time.perf_counter()
    with ThreadPoolExecutor(20) as clients:
        accepted = sum(clients.map(lambda _: applicant.upload(file).ok, range(500)))
    while site.sql("SELECT 1 FROM reviewer_job WHERE state IN ('waiting', 'running') LIMIT 1"):
        time.sleep(0.5)
    seconds, reviewed = (
        time.perf_counter() - start,
        site.sql("SELECT count(*) FROM reviewer_result WHERE review != ''")[0][0] - before,
    )
    print(
        f"{workers} worker(s): {accepted} accepted, {reviewed} reviewed in {seconds:.0f} s, "
        f"{reviewed / seconds:.1f} a second",
        flush=True,
    )


def main(folder):
    with site_in(folder, "postgresql", OUTFALL_CRITERIA="udfcd-2016") as site:
        site.environment.pop("PYTHONDONTWRITEBYTECODE", None)
        site.start_redis()
        applicant, reviewer = site.accounts("applicant", "reviewer").values()
        site.start("worker", "--concurrency", "1")
        site.start("scheduler")
        site.serve()
        latency(site, applicant, reviewer)
        throughput(site, applicant, 1)
        site.start("worker", "--concurrency", "1")
        time.sleep(5)
        throughput(site, applicant, 2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
