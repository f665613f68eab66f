"""Entering material tests, and reading what they say."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from assessment.forms.materials import ExclusionForm, TestForm
from assessment.materials import may_change, outcome, save_test
from assessment.models import MaterialTest
from core.access import Right, needs, require, user_of
from core.responses import posted, saved
from inventory.access import bridge_or_404, reach
from inventory.models import Bridge


@needs(Right.ASSESS)
@require_http_methods(["GET", "POST"])
def new(request: HttpRequest, pk: int) -> HttpResponse:
    return _form_page(request, bridge_or_404(request, pk), None)


@needs(Right.ASSESS)
@require_http_methods(["GET", "POST"])
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    test = found_test(request, pk)
    return _form_page(request, test.bridge, test)


def _form_page(request: HttpRequest, bridge: Bridge, test: MaterialTest | None) -> HttpResponse:
    form = TestForm(posted(request), request.FILES or None, instance=test, initial={"version": test and test.version})
    user, pk = user_of(request), test.pk if test else None
    if stored := saved(form, lambda: save_test(user, bridge, pk, form.values(), form.cleaned_data["version"])):
        return redirect(stored)
    return render(request, "assessment/material_form.html", {"bridge": bridge, "form": form})


@needs(Right.STUDY)
@require_http_methods(["GET", "POST"])
def material_test(request: HttpRequest, pk: int) -> HttpResponse:
    user, test = user_of(request), found_test(request, pk)
    form = ExclusionForm(posted(request), test)
    if request.method == "POST":
        require(user, Right.ASSESS)

    def store() -> MaterialTest:
        version = form.cleaned_data.pop("version")
        return save_test(user, test.bridge, pk, form.cleaned_data, version)

    if saved(form, store):
        return redirect(test)
    found = outcome(test)
    left_out = form.cleaned_data.get("excluded", test.excluded) if form.is_bound else test.excluded
    context = {
        "bridge": test.bridge,
        "test": test,
        "outcome": found,
        "form": form,
        "changeable": may_change(user, test),
        "results": [(value, place in left_out, place in found["outliers"]) for place, value in enumerate(test.results)],
        "undecided": set(found["outliers"]) - set(test.excluded),
        "others": [(MaterialTest.Method(method).label, values) for method, values in found["other_methods"].items()],
        "chart": {**found["density"], "results": test.results, "excluded": test.excluded},
    }
    return render(request, "assessment/material_test.html", context)


def found_test(request: HttpRequest, pk: int) -> MaterialTest:
    return get_object_or_404(MaterialTest.objects.filter(reach(user_of(request), "bridge__")), pk=pk)
