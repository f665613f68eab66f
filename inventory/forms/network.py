"""Forms for the catalogue and the network model."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.documents import MAX_DOCUMENT_BYTES
from core.errors import InputError
from core.tables.text import Source, check_size
from inventory.network.model import parse_model
from inventory.network.schema import NetworkModel


class ElementTypeForm(forms.Form):
    stamp = forms.CharField(widget=forms.HiddenInput)
    name = forms.CharField(label=_("Name"), max_length=100)
    descriptions = forms.CharField(
        label=_("Condition states"),
        help_text=_("One line for each state, best first."),
        widget=forms.Textarea(attrs={"rows": 7}),
        max_length=5000,
    )
    verified = forms.BooleanField(label=_("Checked against the owner's manual"), required=False)

    def clean_descriptions(self) -> list[str]:
        return [line.strip() for line in self.cleaned_data["descriptions"].splitlines() if line.strip()]


class PolicyForm(forms.Form):
    """The few values that are the owner's policy more than engineering."""

    minimum_beta = forms.FloatField(label=_("Minimum β"), min_value=0, max_value=8)
    target_beta = forms.FloatField(label=_("Target β"), min_value=0, max_value=8)
    horizon_years = forms.IntegerField(label=_("Horizon, years"), min_value=1, max_value=200)
    discount_percent = forms.FloatField(label=_("Real discount rate, %"), min_value=0, max_value=20)

    @staticmethod
    def initial_from(model: NetworkModel) -> dict[str, Any]:
        return {
            "minimum_beta": model.minimum_beta.value,
            "target_beta": model.target_beta.value,
            "horizon_years": model.horizon_years.value,
            "discount_percent": round(model.discount_rate.value * 100, 8),
        }

    def applied_to(self, model: NetworkModel) -> NetworkModel:
        values = dict(self.cleaned_data)
        values["discount_rate"] = round(values.pop("discount_percent") / 100, 10)
        changes = {
            name: {"value": value, "basis": "assumed", "note": "Set by the owner."}
            for name, value in values.items()
            if value != getattr(model, name).value
        }
        return NetworkModel.model_validate({**model.model_dump(), **changes})


class ModelFileForm(forms.Form):
    file = forms.FileField(label=_("Edited model file"))
    note = forms.CharField(label=_("What changed"), max_length=200)

    def clean_file(self) -> NetworkModel:
        file = self.cleaned_data["file"]
        try:
            check_size(file.name, file.size, MAX_DOCUMENT_BYTES)
            return parse_model(Source(file.name, file.read()))
        except InputError as error:
            raise forms.ValidationError(str(error).splitlines()) from error
