"""Forms for a bridge, its parts, its works and its files."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.access import Right, roles_with
from core.forms import DateInput, ManyFilesField
from core.models import User
from inventory.catalogue import Catalogue
from inventory.choices import ConnectionKind, Role, UnitKind
from inventory.editing import WORK_FIELDS
from inventory.models import Attachment, Bridge, Work
from inventory.records import Structure
from inventory.services import EDITABLE
from inventory.templates import TEMPLATES

_FROM_TEMPLATE = ("form", "material", "deck_material", "approach_form", "approach_material", "approach_spans")
_GROUPS = (
    (_("Identity"), ("template", "register", "number", "name", "owner", "district", "county")),
    (
        _("Construction"),
        (
            *_FROM_TEMPLATE,
            "main_spans",
            "length_m",
            "max_span_m",
            "width_m",
            "year_built",
            "year_rebuilt",
            "design_code",
        ),
    ),
    (_("Road and traffic"), ("road", "crosses", "daily_traffic", "traffic_year", "status", "scour_critical")),
    (_("Position"), ("location", "latitude", "longitude")),
)


class _Revised(forms.Form):
    read_revision = forms.IntegerField(widget=forms.HiddenInput)


class _BridgeForm(forms.ModelForm):
    def groups(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names if name in self.fields]) for title, names in _GROUPS]

    def facts(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name in EDITABLE}


class EditBridgeForm(_BridgeForm):
    read_revision = forms.IntegerField(widget=forms.HiddenInput)

    class Meta:
        model = Bridge
        fields = list(EDITABLE)


class NewBridgeForm(_BridgeForm):
    template = forms.ChoiceField(
        label=_("Type template"), choices=[(key, item.label) for key, item in TEMPLATES.items()]
    )

    class Meta:
        model = Bridge
        fields = [name for name in EDITABLE if name not in _FROM_TEMPLATE]
        help_texts = {"main_spans": _("Leave empty for the template's own.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["length_m"].required = self.fields["width_m"].required = True


class RetireForm(_Revised):
    reason = forms.CharField(label=_("Reason"), max_length=300)


class WorkForm(forms.ModelForm):
    read_revision = forms.IntegerField(widget=forms.HiddenInput)
    remove = forms.BooleanField(label=_("Remove it: it was entered by mistake"), required=False)

    class Meta:
        model = Work
        fields = list(WORK_FIELDS)
        widgets = {"description": forms.Textarea(attrs={"rows": 3}), "completed_on": DateInput}


class PartForm(_Revised):
    """The fields are those of the part's record."""

    def __init__(
        self, *args: Any, part: str, structure: Structure, catalogue: Catalogue, new: bool, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        units = [
            (unit.key, unit.name)
            for unit in sorted(structure.units.values(), key=lambda u: u.order)
            if not unit.retired
        ]
        if part == "units":
            self.fields["name"] = forms.CharField(label=_("Name"), max_length=100)
            self.fields["kind"] = forms.ChoiceField(label=_("Kind"), choices=UnitKind.choices)
            self.fields["order"] = forms.IntegerField(
                label=_("Order"), min_value=0, max_value=9999, initial=len(structure.units),
                help_text=_("Spans and supports are listed, and drawn from the left, in this order."),
            )  # fmt: skip
        elif part == "connections":
            self.fields["upper"] = forms.ChoiceField(label=_("This unit"), choices=units)
            self.fields["lower"] = forms.ChoiceField(label=_("Rests on or meets"), choices=units)
            self.fields["kind"] = forms.ChoiceField(label=_("Kind"), choices=ConnectionKind.choices)
        else:
            self._add_element_fields(structure, catalogue, units, new=new)
        if not new:
            self.fields["retired"] = forms.BooleanField(
                label=_("Retire it, with everything on it. Its history stays"), required=False
            )

    def _add_element_fields(
        self, structure: Structure, catalogue: Catalogue, units: list[tuple[str, str]], *, new: bool
    ) -> None:
        kinds = sorted(catalogue.values(), key=lambda kind: (kind.code[0], len(kind.code), kind.code))
        types = [
            (role.label, [(k.code, f"{k.name} ({k.code}, {k.unit})") for k in kinds if k.role == role]) for role in Role
        ]
        homes = [(f"unit:{key}", name) for key, name in units]
        homes += [
            (f"connection:{key}", structure.connection_name(key))
            for key, c in structure.connections.items()
            if not c.retired
        ]
        self.fields["type"] = forms.ChoiceField(label=_("Element"), choices=types, disabled=not new)
        self.fields["home"] = forms.ChoiceField(label=_("On"), choices=homes)
        self.fields["quantity"] = forms.FloatField(
            label=_("Quantity"),
            min_value=0.01,
            max_value=1e9,
            help_text=_("In the unit shown after the element's name."),
        )

    def values(self) -> dict[str, Any]:
        values = {name: value for name, value in self.cleaned_data.items() if name != "read_revision"}
        if home := values.pop("home", ""):
            side, key = home.split(":", 1)
            values |= {"unit": None, "connection": None, side: key}
        return values


class AttachForm(forms.Form):
    chosen = ManyFilesField(label=_("Files"))
    kind = forms.ChoiceField(label=_("Kind"), choices=Attachment.Kind.choices)
    caption = forms.CharField(label=_("Caption"), max_length=300, required=False)


class _PersonField(forms.ModelChoiceField):
    def label_from_instance(self, user: Any) -> str:
        return f"{user.display_name} ({user.get_role_display()})"


class AssignForm(forms.Form):
    user = _PersonField(
        User.objects.filter(is_active=True).exclude(role__in=roles_with(Right.MANAGE)).order_by("username"),
        label=_("Person"),
    )
    area = forms.ChoiceField()
    last_day = forms.DateField(label=_("Last day (optional)"), required=False, widget=DateInput)

    def __init__(self, *args: Any, bridge: Bridge | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if bridge:
            del self.fields["area"]
            return
        districts = (
            Bridge.objects.exclude(district="")
            .values_list("register", "district")
            .distinct()
            .order_by("register", "district")
        )
        choices = [
            (f"{register}\t{district}", f"{register}, {_('district')} {district}") for register, district in districts
        ]
        self.fields["area"] = forms.ChoiceField(
            label=_("Bridges"), choices=[("", "---------"), *choices, ("\t", _("The whole network"))]
        )

    def values(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        if "area" in values:
            values["register"], values["district"] = values.pop("area").split("\t", 1)
        return values
