"""A bridge's tab of actions and scenarios."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from core.access import Right, needs
from core.responses import saved
from inventory.access import bridge_or_404
from planning.actions import ACTIONS
from planning.bridge import BridgeOptions
from planning.forms import ScenariosForm
from prioritization.listing import notional_note

_AT_FIRST = {"a_work0": "repair", "a_year0": "1", "b_work0": "replace", "b_year0": "1"}


@needs(Right.RANK)
@require_safe
def options(request: HttpRequest, pk: int) -> HttpResponse:
    bridge, found = bridge_or_404(request, pk), BridgeOptions(pk)
    form = ScenariosForm(request.GET or _AT_FIRST, found.model.horizon_years.value)
    context = {
        "bridge": bridge,
        "model": found.model,
        "actions": [(ACTIONS[row["action"]], row) for row in found.actions()],
        "form": form,
        "note": notional_note(),
    }
    if compared := saved(form, lambda: found.compare(form.scenarios())):
        names = {"nothing": _("No work"), "a": _("Scenario A"), "b": _("Scenario B")}
        series = [{"name": name, "risk": compared[key]["risk_by_year"]} for key, name in names.items()]
        context |= {"columns": [compared[key] for key in names], "between": compared["b_against_a"]}
        context["chart"] = {"start": timezone.localdate().year, "series": series}
    return render(request, "planning/options.html", context)
