"""The Celery application. A message carries only a job's id: the job row is the truth."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "reviewer.settings")
app = Celery("outfall")
app.config_from_object("django.conf:settings", namespace="CELERY")


@app.task(name="outfall.run_job")
def run_job(job_id: int) -> None:
    from reviewer.jobs import runner

    runner.run(job_id)


@app.task(name="outfall.sweep")
def sweep() -> None:
    from reviewer.jobs import queue

    queue.sweep()
