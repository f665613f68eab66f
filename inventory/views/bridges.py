from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from core.access import require_manager, user_of
from core.changes import differences
from core.errors import ConflictError, InputError
from core.models import Change
from core.responses import page_of
from inventory.forms import BridgeForm
from inventory.models import Bridge
from inventory.services import EDITABLE, update_bridge


@require_safe
def details(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "inventory/bridge_details.html", {"bridge": get_object_or_404(Bridge, pk=pk)})


@require_http_methods(["GET", "POST"])
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    require_manager(user_of(request))
    bridge = get_object_or_404(Bridge, pk=pk)
    # The form writes into its instance, so it gets a copy of its own.
    form = BridgeForm(
        request.POST or None, instance=Bridge.objects.get(pk=pk), initial={"read_revision": bridge.revision}
    )
    if form.is_valid():
        values = {name: form.cleaned_data[name] for name in EDITABLE}
        try:
            update_bridge(user_of(request), pk, values, form.cleaned_data["read_revision"])
        except ConflictError as error:
            form.add_error(None, f"{error} {_('The History tab shows what changed. Open this form again to edit.')}")
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("Saved."))
            return redirect(bridge)
    return render(request, "inventory/bridge_edit.html", {"bridge": bridge, "form": form})


@require_safe
def history(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge, pk=pk)
    page = page_of(request, Change.objects.filter(bridge_id=pk).select_related("user").order_by("-pk"))
    changes = [(change, differences(change)) for change in page]
    return render(request, "inventory/bridge_history.html", {"bridge": bridge, "page": page, "changes": changes})
