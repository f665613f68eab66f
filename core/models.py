from typing import ClassVar

from django.contrib.auth.models import AbstractUser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", _("Administrator")
    MANAGER = "manager", _("Manager")
    CONSULTANT = "consultant", _("Consultant, read-only")


class User(AbstractUser):
    REQUIRED_FIELDS: ClassVar[list[str]] = []

    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.CONSULTANT)
    us_units = models.BooleanField(_("show US customary units"), default=False)

    @property
    def manages(self) -> bool:
        return self.is_superuser or self.role in (Role.ADMINISTRATOR, Role.MANAGER)


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    kind = models.CharField(max_length=40)
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    progress = models.FloatField(default=0, help_text="From 0 to 1.")
    attempts = models.PositiveIntegerField(default=0)
    # A running job's worker renews this. Once it has passed, the job is given to another.
    lease_until = models.DateTimeField(default=timezone.now)
    result = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    error = models.TextField(blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)

    @property
    def pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)


class Change(models.Model):
    """Who changed what, and from what to what. Rows are never changed or deleted."""

    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none for the command line
    bridge_id = models.BigIntegerField(null=True, db_index=True)
    subject = models.CharField(max_length=200)
    source = models.CharField(max_length=300, blank=True)  # the file, for an import
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)  # none for a new record
    after = models.JSONField(encoder=DjangoJSONEncoder)
