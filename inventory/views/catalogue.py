from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from core.access import require_manager, user_of
from core.errors import InputError
from inventory.catalogue.stored import update_entry
from inventory.choices import ConnectionKind, UnitKind
from inventory.forms import ElementTypeForm
from inventory.models import ElementType


@require_safe
def catalogue(request: HttpRequest) -> HttpResponse:
    entries = ElementType.objects.all()
    for word in request.GET.get("q", "").replace("\x00", "").split()[:10]:
        entries = entries.filter(Q(code__icontains=word) | Q(name__icontains=word))
    context = {
        "entries": sorted(entries, key=lambda entry: (entry.code[0], len(entry.code), entry.code)),
        "unit_kinds": UnitKind.labels,
        "connection_kinds": ConnectionKind.labels,
    }
    return render(request, "inventory/catalogue.html", context)


@require_http_methods(["GET", "POST"])
def edit_entry(request: HttpRequest, code: str) -> HttpResponse:
    require_manager(user_of(request))
    entry = get_object_or_404(ElementType, pk=code)
    initial = {"name": entry.name, "verified": entry.verified, "descriptions": "\n".join(entry.descriptions)}
    form = ElementTypeForm(request.POST or None, initial=initial)
    if form.is_valid():
        try:
            update_entry(user_of(request), code, **form.cleaned_data)
        except InputError as error:
            form.add_error("descriptions", str(error))
        else:
            messages.success(request, _("Saved."))
            return redirect("catalogue")
    return render(request, "inventory/catalogue_entry.html", {"entry": entry, "form": form})
