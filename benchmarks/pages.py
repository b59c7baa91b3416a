"""The speed of pages with 100,000 reviews stored, on PostgreSQL: python -m benchmarks.pages

One real case, sent back with a letter, is copied in SQL over ten years. The copies' hashes are not valid, and
their large texts are left out: no page reads another case's.
"""

import tempfile
from pathlib import Path

import psycopg

from tests.processes import site_in
from tests.support import EXAMPLES

COPIES = 100_000
_AGO = f"(n * interval '3650 days' / {COPIES})"
_CHECK, _ID = "md5('check' || n)::uuid", "1000000 + n"
_NUMBER = "'DR-X-' || n"
CHANGES = {
    "case": {
        "id": _ID,
        "number": _NUMBER,
        "title": "'Subdivision ' || md5(n::text)",
        "current_id": _CHECK,
        "status": "CASE WHEN n <= 400 THEN 'in_review' ELSE 'approved' END",
        "opened_on": f"opened_on - {_AGO}",
        "due_on": f"due_on - {_AGO}",
    },
    "submission": {"id": _ID, "case_id": _ID},
    "check": {"id": _CHECK, "submission_id": _ID},
    "result": {"source_id": _CHECK, "document": "'{}'", "review": "'{}'"},
    "item": {
        "id": "1000 * n + id",
        "source_id": _CHECK,
        "case_id": _ID,
        "finding_json": "'{}'",
        "found_on": f"found_on - {_AGO}",
    },
    "letter": {
        "id": _CHECK,
        "submission_id": _ID,
        "code": "n",
        "pdf_id": "NULL",
        "html": "''",
        "content": "''",
        "issued_at": f"issued_at - {_AGO}",
    },
    "event": {"sequence": f"100 * ({COPIES + 1} - n) + sequence", "case_number": _NUMBER, "at": f"at - {_AGO}"},
}
ORIGINALS = {
    "check": "submission_id IS NOT NULL",
    "result": "source_id IN (SELECT current_id FROM reviewer_case WHERE id = 1)",
    "event": "case_number != ''",
}
MEASURE = """
import statistics, time
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from reviewer.models import User
client = Client(headers={"Host": "localhost"})
client.force_login(User.objects.get(role="engineer"))
for path in %r:
    seconds = []
    for _ in range(11):
        with CaptureQueriesContext(connection) as queries:
            start = time.perf_counter()
            assert client.get(path).status_code == 200
            seconds.append(time.perf_counter() - start)
    print(f"{path:<56}{1000 * statistics.median(seconds):5.0f} ms{len(queries):4} queries")
"""


def copy_statement(site, table):
    names = [
        name
        for (name,) in site.sql(
            f"SELECT column_name FROM information_schema.columns WHERE table_name = 'reviewer_{table}'"
        )
    ]
    quoted = [f'"{name}"' for name in names]
    values = ", ".join(CHANGES[table].get(name, column) for name, column in zip(names, quoted, strict=True))
    rows = f"reviewer_{table}, generate_series(1, {COPIES}) n WHERE {ORIGINALS.get(table, 'true')}"
    return f"INSERT INTO reviewer_{table} ({', '.join(quoted)}) SELECT {values} FROM {rows}"


def main(folder):
    with site_in(folder, "postgresql", OUTFALL_CRITERIA="boulder") as site:
        applicant, engineer = site.accounts("applicant", "engineer").values()
        web = site.serve()
        case = applicant.submitted(EXAMPLES / "subdivision-faulty.json")
        number = case["number"]
        applicant.letter_pdf(
            engineer.post(f"cases/{number}/issue/", version=case["version"], decision="revise").json()["id"]
        )
        site.kill(web)
        site.sql(
            "; ".join(["SET session_replication_role = replica", *(copy_statement(site, table) for table in CHANGES)])
        )
        with psycopg.connect(site.environment["DATABASE_URL"], autocommit=True) as connection:
            connection.execute("VACUUM ANALYZE")
        print(
            {table: site.sql(f"SELECT count(*) FROM reviewer_{table}")[0][0] for table in ("result", "item", "event")}
        )
        paths = [
            "/cases/",
            "/cases/?status=",
            "/cases/?status=&page=1000",
            "/cases/?q=nothing+like+it",
            "/cases/?assigned=me",
        ]
        paths += [f"/cases/{number}/{tab}" for tab in ("", "review/", "history/")]
        paths += [
            "/audit/",
            "/audit/?person=engineer",
            "/audit/?rule=tc-minimum",
            "/audit/?since=2020-01-01&until=2020-02-01",
            "/audit/summary/",
        ]
        print(site.shell(MEASURE % paths))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
