import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.models import Job


class Upload(models.Model):
    """Files sent from the browser: previewed by one job, and stored by another once the user agrees."""

    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    element_date = models.DateField(null=True)
    preview_job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    store_job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])

    @property
    def job(self) -> Job | None:
        return self.store_job or self.preview_job


def stored_name(instance: models.Model, name: str) -> str:
    """The user's file name never reaches the file system."""
    return f"uploads/{uuid.uuid4().hex}"


class UploadedFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    content = models.FileField(upload_to=stored_name)

    class Meta:
        ordering = ["pk"]
