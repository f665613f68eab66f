"""The Celery app. Its one task runs a job row, so the database stays the record of what is to be done."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bms.settings")

app = Celery("bms")
app.config_from_object("django.conf:settings", namespace="CELERY")


@app.task(name="bms.run_job")
def run_job(job_id: int) -> None:
    from core.jobs.running import run

    run(job_id)
