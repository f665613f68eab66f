from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from core.access import Right, needs, user_of
from core.changes import stamp_of
from core.navigation import matching
from core.responses import form_page, posted, saved
from inventory.catalogue.stored import entry_values, update_entry
from inventory.choices import ConnectionKind, UnitKind
from inventory.forms.network import ElementTypeForm
from inventory.models import ElementType


@needs(Right.READ)
@require_safe
def catalogue(request: HttpRequest) -> HttpResponse:
    entries = ElementType.objects.filter(matching(request.GET.get("q", ""), "code", "name"))
    context = {
        "entries": sorted(entries, key=lambda entry: (entry.code[0], len(entry.code), entry.code)),
        "unit_kinds": UnitKind.labels,
        "connection_kinds": ConnectionKind.labels,
    }
    return render(request, "inventory/catalogue.html", context)


@needs(Right.MANAGE)
@require_http_methods(["GET", "POST"])
def edit_entry(request: HttpRequest, code: str) -> HttpResponse:
    entry = get_object_or_404(ElementType, pk=code)
    values = entry_values(entry)
    initial = {**values, "descriptions": "\n".join(entry.descriptions), "stamp": stamp_of(values)}
    form = ElementTypeForm(posted(request), initial=initial)
    if saved(form, lambda: update_entry(user_of(request), code, **form.cleaned_data)):
        messages.success(request, _("Saved."))
        return redirect("catalogue")
    return form_page(request, form, f"{entry.code}: {entry.name}", reverse("catalogue"))
