"""The life of an upload: received, previewed, and then stored or cancelled."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from django.core.files import File
from django.db import transaction

from core.access import Actor, require_manager
from core.jobs.progress import request_cancel
from core.jobs.queue import Progress, enqueue, job_handler
from core.models import Job, User
from core.tables.text import Source
from exchange.models import Upload, UploadedFile
from exchange.services import import_files


@transaction.atomic
def receive(user: User, files: Sequence[File], element_date: dt.date | None) -> Upload:
    require_manager(user)
    upload = Upload.objects.create(created_by=user, element_date=element_date)
    for file in files:
        UploadedFile.objects.create(upload=upload, name=file.name or "", content=file)
    upload.preview_job = enqueue("import", user, upload_id=upload.pk, preview=True)
    upload.save()
    return upload


@transaction.atomic
def confirm(user: User, upload_id: int) -> None:
    require_manager(user)
    upload = Upload.objects.select_for_update().get(pk=upload_id)  # a double click must not start two jobs
    if can_be_stored(upload):
        upload.store_job = enqueue("import", user, upload_id=upload.pk, preview=False)
        upload.save()


def can_be_stored(upload: Upload) -> bool:
    previewed = upload.preview_job is not None and upload.preview_job.state == Job.State.DONE
    return previewed and (upload.store_job is None or upload.store_job.state in (Job.State.FAILED, Job.State.CANCELLED))


def cancel(user: User, upload: Upload) -> None:
    require_manager(user)
    if upload.job and upload.job.pending:
        request_cancel(upload.job)


@job_handler("import")
def _import(actor: Actor, progress: Progress, upload_id: int, preview: bool) -> dict[str, Any]:
    upload, sources = Upload.objects.get(pk=upload_id), []
    for file in upload.files.all():
        with file.content.open("rb") as content:
            sources.append(Source(file.name, content.read()))
    return import_files(actor, sources, element_date=upload.element_date, preview=preview, progress=progress).as_json()
