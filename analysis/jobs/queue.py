"""The states of a job. Each step is a conditional update, so servers can share one queue."""

from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from analysis.models import Job

# Longer than a heartbeat can wait for SQLite's write lock during an ordinary import.
ABANDONED_AFTER = timedelta(seconds=60)


def running(job_id: int) -> QuerySet[Job]:
    """The job, unless it has ended: what is written through this cannot revive one."""
    return Job.objects.filter(pk=job_id, status=Job.Status.RUNNING)


def claim_next() -> int | None:
    queued = Job.objects.filter(status=Job.Status.QUEUED).order_by("pk")
    while (job_id := queued.values_list("pk", flat=True).first()) is not None:
        now = timezone.now()
        if queued.filter(pk=job_id).update(
            status=Job.Status.RUNNING, started_at=now, heartbeat_at=now
        ):
            return job_id
    return None


def finish(jobs: QuerySet[Job], error: str = "") -> None:
    status = Job.Status.FAILED if error else Job.Status.DONE
    jobs.update(status=status, error=error, finished_at=timezone.now())


def fail_abandoned() -> None:
    """Ends the jobs whose server went away."""
    silent = Job.objects.filter(
        status=Job.Status.RUNNING, heartbeat_at__lt=timezone.now() - ABANDONED_AFTER
    )
    if silent.exists():  # Readers call this too, and must not wait for the write lock.
        finish(silent, "The server stopped while this job ran. Ask for it again.")
