from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from core.access import require_manager, user_of
from core.jobs.progress import progress_of
from core.responses import download, page_of
from exchange import uploads
from exchange.forms import UploadForm
from exchange.models import Upload
from exchange.report import Report


@require_http_methods(["GET", "POST"])
def imports(request: HttpRequest) -> HttpResponse:
    require_manager(user_of(request))
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        return redirect(
            uploads.receive(user_of(request), form.cleaned_data["chosen"], form.cleaned_data["element_date"])
        )
    earlier = Upload.objects.select_related("created_by", "preview_job", "store_job").prefetch_related("files")
    earlier = earlier.defer("preview_job__result", "store_job__result").order_by("-pk")
    return render(request, "exchange/imports.html", {"form": form, "page": page_of(request, earlier)})


@require_safe
def upload(request: HttpRequest, pk: int) -> HttpResponse:
    found = _upload(request, pk)
    context = {
        "upload": found,
        "job": found.job,
        "progress": progress_of(found.job) if found.job else 0,
        "report": _report(found),
        "can_be_stored": uploads.can_be_stored(found),
    }
    return render(request, "exchange/upload.html", context)


@require_POST
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    found = _upload(request, pk)
    uploads.confirm(user_of(request), found.pk)
    return redirect(found)


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    found = _upload(request, pk)
    uploads.cancel(user_of(request), found)
    return redirect(found)


@require_safe
def problems(request: HttpRequest, pk: int) -> HttpResponse:
    report = _report(_upload(request, pk))
    if report is None:
        raise Http404
    return download(report.problems_as_csv(), f"import-{pk}-problems", "csv")


def _upload(request: HttpRequest, pk: int) -> Upload:
    require_manager(user_of(request))
    return get_object_or_404(Upload, pk=pk)


def _report(upload: Upload) -> Report | None:
    return Report.from_json(upload.job.result) if upload.job and upload.job.result else None
