from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from inspections.models import ElementCondition
from inventory.models import Bridge


@require_safe
def bridge_inspections(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge, pk=pk)
    conditions = ElementCondition.objects.select_related("element__type", "element__parent_type").order_by("pk")
    inspections = bridge.inspection_set.prefetch_related(Prefetch("conditions", conditions)).order_by("-date")
    return render(request, "inspections/bridge_inspections.html", {"bridge": bridge, "inspections": inspections})
