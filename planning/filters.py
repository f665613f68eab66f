import django_filters as filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inventory.filters import BridgeFilters, IdFilter
from planning.choices import Work

_SORTS = ("year", "action", "cost", "risk_removed", "rank")


class WorkFilters(BridgeFilters):
    path = "bridge__"

    year = IdFilter(label=_("Year"))
    action = filters.ChoiceFilter(label=_("Work"), choices=Work.choices, empty_label=_("Any"))
    sort = filters.ChoiceFilter(method="later", choices=[(sign + name,) * 2 for name in _SORTS for sign in ("", "-")])

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        rows: QuerySet = super().filter_queryset(queryset)
        return rows.order_by(self.form.cleaned_data.get("sort") or "year", "-risk_removed", "pk")
