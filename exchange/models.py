from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.models import Job, stored_name


class Upload(models.Model):
    """Files sent from the browser: previewed by one job, and stored by another once the user agrees."""

    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    options = models.JSONField(default=dict)  # exchange.formats.options.Options
    tables = models.JSONField(default=list)  # the headings and first rows of each table whose columns are matched
    preview_job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    store_job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])

    @property
    def job(self) -> Job | None:
        return self.store_job or self.preview_job


class UploadedFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    content = models.FileField(upload_to=stored_name)

    class Meta:
        ordering = ["pk"]
