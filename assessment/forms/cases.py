"""A case as a table of variables and a formula."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assessment.cases import typed
from assessment.cases.schema import Case
from assessment.cases.variables import DISTRIBUTIONS
from assessment.models import LimitState
from core.documents import validate
from engine.reliability.parsing import MAX_CHARACTERS
from inventory.models import Bridge

MAX_ROWS = 110  # a browser's form may have a thousand fields
METHOD_NAMES = {
    "auto": _("Automatic, with cross-checks"),
    "second_moment": _("Mean-value second moment"),
    "form": _("FORM"),
    "sorm": _("SORM"),
    "monte_carlo": _("Monte Carlo"),
    "latin_hypercube": _("Latin hypercube"),
    "importance_sampling": _("Importance sampling"),
    "subset": _("Subset simulation"),
}
_PLAIN = ("name", "description", "reference_period_years", "target_beta", "method")
_SETTINGS = ("seed", "target_cov", "max_samples", "max_iterations")


def _code(label: Any, rows: int, help_text: Any) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": rows, "spellcheck": "false", "data-code": ""})
    return forms.CharField(label=label, required=False, max_length=MAX_CHARACTERS, widget=widget, help_text=help_text)


def limit_state_field(bridge: Bridge | None, **options: Any) -> forms.ModelChoiceField:
    states = LimitState.objects.filter(bridge=bridge.pk if bridge else 0, retired=False).select_related("unit")
    return forms.ModelChoiceField(states.order_by("unit__order", "key"), label=_("Limit state"), **options)


class VariableForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100)
    description = forms.CharField(label=_("What it is"), max_length=300, required=False)
    distribution = forms.ChoiceField(
        label=_("Distribution"), choices=[(name, name.replace("_", " ")) for name in DISTRIBUTIONS], initial="normal"
    )
    mean = forms.CharField(label=_("Mean or value"), max_length=300, required=False)
    sd = forms.CharField(label=_("sd"), max_length=300, required=False)
    cov = forms.CharField(label=_("or CoV"), max_length=300, required=False)
    others = forms.CharField(label=_("Other parameters"), max_length=3000, required=False)
    observations = forms.CharField(label=_("Observations"), max_length=50_000, required=False)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            try:
                self.cleaned_data["variable"] = typed.variable_of(self.cleaned_data)
            except ValueError as error:
                raise forms.ValidationError(str(error)) from None
        return self.cleaned_data


VariableRows = forms.formset_factory(
    VariableForm, extra=0, max_num=MAX_ROWS, absolute_max=MAX_ROWS + 1, validate_max=True
)


class CaseForm(forms.Form):
    name = forms.CharField(label=_("Name of the case"), max_length=200)
    description = forms.CharField(
        label=_("Description"), max_length=5000, required=False, widget=forms.Textarea(attrs={"rows": 2})
    )
    values = _code(_("Named values"), 4, _("One to a line, such as: M_R = A * f_y * z"))
    formula = _code(
        _("Limit state formula"),
        2,
        _("Failure is 0 or less. For a system, use series(a, b) or parallel(a, b). Leave it empty only to update."),
    )
    correlation = _code(_("Correlations"), 4, _("One pair to a line, such as: R S 0.3"))
    reference_period_years = forms.FloatField(label=_("Reference period, years"), required=False)
    target_beta = forms.FloatField(label=_("Its own target β (optional)"), required=False)
    method = forms.ChoiceField(label=_("Method"), choices=list(METHOD_NAMES.items()))
    seed = forms.IntegerField(label=_("Seed"), required=False)
    target_cov = forms.FloatField(label=_("Target CoV of pf"), required=False, help_text=_("0.05 if empty."))
    max_samples = forms.IntegerField(label=_("Most samples"), required=False)
    max_iterations = forms.IntegerField(label=_("Most FORM iterations"), required=False)

    def __init__(self, data: Any, bridge: Bridge | None, document: dict[str, Any], limit_state: object) -> None:
        rows: list[dict[str, str]] = []
        initial = {"reference_period_years": 1, "limit_state": limit_state}
        if document and data is None:
            case = validate(Case, document, "")
            initial |= {name: document.get(name) for name in (*_PLAIN, *_SETTINGS)} | {
                "method": case.method,
                "formula": case.limit_state,
                "values": "\n".join(f"{name} = {' '.join(text.split())}" for name, text in case.values.items()),
                "correlation": "\n".join(typed.written(list(row)) for row in case.correlation),
            }
            variables = document["variables"].items()
            rows = [typed.row_of(name, given, case.variables[name].distribution) for name, given in variables]
        super().__init__(data, initial=initial)
        self.fields["limit_state"] = limit_state_field(bridge, required=False)
        self.rows = VariableRows(data, initial=rows, prefix="variables")
        self.rows.extra = 1 if rows else 3

    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in _SETTINGS]

    def _parsed(self, name: str, parse: Callable[[str], Any]) -> Any:
        try:
            return parse(self.cleaned_data[name])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def clean_values(self) -> Any:
        return self._parsed("values", typed.named_values)

    def clean_correlation(self) -> Any:
        return self._parsed("correlation", typed.correlations)

    def clean(self) -> dict[str, Any]:
        if not self.rows.is_valid():
            raise forms.ValidationError([_("Correct the table of variables."), *self.rows.non_form_errors()])
        names = [row["name"] for row in self.rows.cleaned_data if row]
        if twice := [name for name in names if names.count(name) > 1]:
            raise forms.ValidationError(_("Two variables are called %s.") % twice[0])
        return self.cleaned_data

    def document(self) -> dict[str, Any]:
        data = self.cleaned_data
        document = {
            "kind": "" if data["formula"] else "update",
            **{name: data[name] for name in (*_PLAIN, *_SETTINGS)},
            "description": data["description"].replace("\r\n", "\n"),
            "variables": {row["name"]: row["variable"] for row in self.rows.cleaned_data if row},
            **{"values": data["values"], "correlation": data["correlation"], "limit_state": data["formula"]},
        }
        return {name: value for name, value in document.items() if value or value == 0 or name == "variables"}


class CaseFileForm(forms.Form):
    file = forms.FileField(label=_("Or run a case file, in YAML or JSON"))


class FileItForm(forms.Form):
    def __init__(self, data: Any, bridge: Bridge | None, limit_state: int | None) -> None:
        super().__init__(data, initial={"limit_state": limit_state})
        self.fields["limit_state"] = limit_state_field(bridge)
