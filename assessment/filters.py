"""Filters shared by the pages and the API, and this app's part of the global search."""

from collections.abc import Iterator

import django_filters as filters
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assessment.filing import assessments_for
from assessment.models import Level, State
from core.models import User
from core.navigation import HITS_A_KIND, Hit, matching
from inventory.filters import BridgeFilters, IdFilter

_SORTS = ("date", "level", "state", "due")


class AssessmentFilters(BridgeFilters):
    path = "bridge__"

    bridge = IdFilter(field_name="bridge_id")
    level = filters.ChoiceFilter(label=_("Level"), choices=[(n, n) for n in Level.values], empty_label=_("Any"))
    state = filters.ChoiceFilter(label=_("State"), choices=State.choices, empty_label=_("Any"))
    sort = filters.ChoiceFilter(method="later", choices=[(sign + name,) * 2 for name in _SORTS for sign in ("", "-")])

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        rows: QuerySet = super().filter_queryset(queryset)
        return rows.order_by(self.form.cleaned_data.get("sort") or "-date", "-pk")


def find_assessments(user: User, text: str) -> Iterator[Hit]:
    found = assessments_for(user).filter(matching(text, "notes", "brief", "method", "justification"))
    for item in found.select_related("bridge").order_by("-date")[:HITS_A_KIND]:
        yield Hit(gettext("Assessments"), f"{item.bridge.title}: {item.title}", item.notes, item.get_absolute_url())
