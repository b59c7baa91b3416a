"""The Celery application. A message carries only a job's id: the job row is the truth."""

import os
from typing import Any

from celery import Celery, signals

from reviewer.cli.health import beat_file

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


@signals.worker_ready.connect
def _worker_beats(sender: Any, **_: Any) -> None:
    sender.timer.call_repeatedly(5, beat_file("worker").touch)


@signals.after_task_publish.connect(sender="outfall.sweep")
def _scheduler_beats(**_: Any) -> None:
    beat_file("scheduler").touch()
