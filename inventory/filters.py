import django_filters as filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from inventory.choices import Form, Material, Origin, Status

_SEARCHED = ("number", "name", "road", "crosses", "location")
_MAX_WORDS = 10


class BridgeFilters(filters.FilterSet):
    """Filters on a bridge's facts. A subclass for rows that belong to a bridge sets ``path``."""

    path = ""

    q = filters.CharFilter(method="search", label=_("Search"), max_length=200)
    register = filters.CharFilter(method="exactly", label=_("Register"))
    number = filters.CharFilter(method="exactly", label=_("Structure number"))
    district = filters.CharFilter(method="exactly", label=_("District"))
    county = filters.CharFilter(method="exactly", label=_("County"))
    owner = filters.CharFilter(method="exactly", label=_("Owner"))
    form = filters.ChoiceFilter(method="exactly", label=_("Form"), choices=Form.choices, empty_label=_("Any"))
    material = filters.ChoiceFilter(
        method="exactly", label=_("Material"), choices=Material.choices, empty_label=_("Any")
    )
    status = filters.ChoiceFilter(method="exactly", label=_("Status"), choices=Status.choices, empty_label=_("Any"))
    origin = filters.ChoiceFilter(method="exactly", label=_("Data"), choices=Origin.choices, empty_label=_("Any"))

    def exactly(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return rows.filter(**{self.path + name: value})

    def search(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        for word in value.split()[:_MAX_WORDS]:
            rows = rows.filter(Q(*((f"{self.path}{field}__icontains", word) for field in _SEARCHED), _connector=Q.OR))
        return rows
