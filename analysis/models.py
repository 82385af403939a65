from django.db import models
from django.db.models import Q
from django.utils import timezone

from solubility_db.models.fields import one_of


class JobStatus(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


UNFINISHED = Q(status__in=["queued", "running"])


class Job(models.Model):
    """Fits that are made in the background."""

    Status = JobStatus

    request = models.JSONField(help_text="The datasets, models, objective and options.")
    request_hash = models.CharField(max_length=64)
    requested_by = models.CharField(max_length=150)
    status = models.CharField(max_length=7, choices=Status, default=Status.QUEUED, db_index=True)
    steps_done = models.PositiveIntegerField(default=0)
    steps_total = models.PositiveIntegerField()
    fits = models.JSONField(default=list, help_text="Ids of the fits made or reused.")
    refusals = models.JSONField(default=list, help_text="Fits that could not be made, and why.")
    error = models.TextField(blank=True, help_text="Why the job failed.")
    created_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            one_of("job", "status", JobStatus.values),
            models.UniqueConstraint(
                fields=["request_hash"], condition=UNFINISHED, name="job_unfinished_unique"
            ),
        ]

    def __str__(self) -> str:
        return f"Job {self.pk}"


class Assessment(models.Model):
    """A dataset's recommended fit, intervals and league, as of one of its revisions."""

    # No foreign key: this is only a cache, and must not stand in the way of a deletion.
    dataset_id = models.BigIntegerField(primary_key=True)
    revision = models.BigIntegerField()
    code_version = models.CharField(max_length=40)
    league = models.JSONField()
    values = models.JSONField()

    def __str__(self) -> str:
        return f"Assessment of dataset {self.dataset_id}"
