"""A bridge's files, and the owner's procedures."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from core.access import Right, needs, require, user_of
from core.errors import InputError
from core.responses import saved
from inventory import attachments
from inventory.access import attachments_for, bridge_or_404
from inventory.forms.bridges import AttachForm
from inventory.models import Attachment, Bridge


@needs(Right.READ)
@require_http_methods(["GET", "POST"])
def bridge_files(request: HttpRequest, pk: int) -> HttpResponse:
    return _files(request, bridge_or_404(request, pk), Right.CONTRIBUTE, "inventory/bridge_files.html")


@needs(Right.CONTRIBUTE)
@require_http_methods(["GET", "POST"])
def procedures(request: HttpRequest) -> HttpResponse:
    return _files(request, None, Right.MANAGE, "inventory/procedures.html")


@needs(Right.READ)
@require_safe
def content(request: HttpRequest, pk: int, preview: bool = False) -> HttpResponseBase:
    return attachments.served(get_object_or_404(attachments_for(user_of(request)), pk=pk), preview=preview)


@needs(Right.CONTRIBUTE)
@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(attachments_for(user_of(request)), pk=pk)
    try:
        attachments.remove(user_of(request), file)
    except InputError as error:
        messages.error(request, str(error))
    return redirect("bridge-files", file.bridge_id) if file.bridge_id else redirect("procedures")


def _files(request: HttpRequest, bridge: Bridge | None, to_add: Right, template: str) -> HttpResponse:
    user, form = user_of(request), AttachForm(initial={"kind": Attachment.Kind.DOCUMENT})
    if request.method == "POST":
        require(user, to_add)
        form = AttachForm(request.POST, request.FILES)

    @transaction.atomic
    def save() -> None:
        for file in form.cleaned_data["chosen"]:
            attachments.attach(user, bridge, file, form.cleaned_data["kind"], form.cleaned_data["caption"])

    if saved(form, save):
        return redirect(request.path)
    files = attachments_for(user).filter(bridge=bridge, evidence=False).select_related("created_by")
    return render(request, template, {"bridge": bridge, "form": form, "files": files})
