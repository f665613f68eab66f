import datetime as dt
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.errors import InputError
from core.tables.text import check_size


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class _ManyFilesField(forms.FileField):
    widget = _ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        files = [super(_ManyFilesField, self).clean(file, initial) for file in data or [None]]
        try:
            for file in files:
                check_size(file.name, file.size)
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        return files


class UploadForm(forms.Form):
    chosen = _ManyFilesField(
        label=_("Files"),
        allow_empty_file=True,  # the preview says so, and names the file
        help_text=_("NBI delimited files and FHWA element XML, of any years. Choose several at once if you like."),
    )
    element_date = forms.DateField(
        label=_("Date of the element data (optional)"),
        required=False,
        widget=forms.DateInput(attrs={"type": "date"}),
        help_text=_("Element XML holds no date. Left empty, the year in the file's name is used."),
    )

    def clean_element_date(self) -> dt.date | None:
        date: dt.date | None = self.cleaned_data["element_date"]
        if date and not dt.date(1970, 1, 1) <= date <= timezone.localdate():
            raise forms.ValidationError(_("Give a date between 1970 and today."))
        return date
