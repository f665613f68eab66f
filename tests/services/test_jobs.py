import datetime as dt

import pytest
from django.utils import timezone

from core.errors import InputError
from core.jobs import queue
from core.jobs.progress import progress_of, request_cancel
from core.jobs.running import MAX_ATTEMPTS, do_chores, run
from core.models import Job

pytestmark = pytest.mark.django_db


@pytest.fixture
def job_doing(monkeypatch):
    def make(work):
        monkeypatch.setitem(queue.handlers, "trial", lambda actor, progress: {"value": work(progress)})
        return queue.enqueue("trial")

    return make


def finished(job):
    run(job.pk)
    return Job.objects.get(pk=job.pk)


def lose_worker(job, attempts):
    Job.objects.filter(pk=job.pk).update(
        state="running", attempts=attempts, lease_until=timezone.now() - dt.timedelta(1)
    )


def test_a_job_runs_once_however_often_it_is_announced(job_doing):
    calls = []
    job = job_doing(calls.append)
    run(job.pk)
    assert (finished(job).state, len(calls)) == ("done", 1)


def test_progress_is_visible_while_it_runs(job_doing):
    job = job_doing(lambda progress: progress(0.4) or progress_of(Job.objects.get()))
    assert finished(job).result == {"value": 0.4}


def test_a_running_job_stops_when_cancelled(job_doing):
    assert finished(job_doing(lambda progress: request_cancel(Job.objects.get()) or progress(0.1))).state == "cancelled"


@pytest.mark.parametrize(
    ("error", "shown"), [(InputError("a.txt: empty"), "a.txt: empty"), (KeyError("secret"), "(KeyError)")]
)
def test_a_failure_is_visible(job_doing, error, shown):
    def fail(progress):
        raise error

    job = finished(job_doing(fail))
    assert (job.state, shown in job.error, "secret" in job.error) == ("failed", True, False)


def test_the_job_of_a_lost_worker_runs_again_but_not_for_ever(job_doing):
    once, always = job_doing(lambda progress: 1), job_doing(lambda progress: 1)
    lose_worker(once, 1)
    lose_worker(always, MAX_ATTEMPTS)
    do_chores()
    assert [(job.state, job.attempts) for job in map(finished, (once, always))] == [
        ("done", 2),
        ("failed", MAX_ATTEMPTS),
    ]


def test_a_worker_that_lost_its_lease_cannot_finish_the_job(job_doing):
    job = finished(job_doing(lambda progress: Job.objects.update(attempts=2)))
    assert (job.state, job.result) == ("running", None)
