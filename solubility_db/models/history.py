"""Who changed what, when and why. Database triggers refuse to alter or delete these rows."""

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone


class Revision(models.Model):
    """One transaction. The highest id names the current state of the data."""

    created_at = models.DateTimeField(default=timezone.now)
    # A name rather than a link, so that history outlives the account.
    author = models.CharField(max_length=150)
    reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Revision {self.pk}"

    @classmethod
    def current(cls) -> int:
        return cls.objects.aggregate(latest=models.Max("pk"))["latest"] or 0


class Change(models.Model):
    """One record within a revision: all its fields if created or deleted, else those changed."""

    class Action(models.TextChoices):
        CREATED = "created"
        UPDATED = "updated"
        DELETED = "deleted"

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="changes")
    record_type = models.CharField(max_length=40)
    record_id = models.BigIntegerField()
    action = models.CharField(max_length=7, choices=Action)
    before = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        indexes = [models.Index(fields=["record_type", "record_id"], name="change_record")]

    def __str__(self) -> str:
        return f"{self.record_type} {self.record_id} {self.action}"
