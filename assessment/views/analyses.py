"""Building a case, watching it run, and reading its result."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from assessment import analyses as service
from assessment.cases.starting_points import case_templates
from assessment.cases.variables import DISTRIBUTIONS
from assessment.forms.cases import MAX_ROWS, METHOD_NAMES, CaseFileForm, CaseForm, FileItForm
from assessment.materials import outcome
from assessment.models import Analysis
from assessment.views.materials import found_test
from core.access import Right, needs, require, user_of
from core.documents import MAX_DOCUMENT_BYTES, parse_document
from core.jobs.progress import progress_of
from core.navigation import matching
from core.responses import download, page_of, posted, saved
from core.tables.text import Source, check_size
from engine.probability.families import FAMILIES, ways_to_give
from engine.reliability.formula import FUNCTIONS
from inventory.access import bridge_or_404

_WITHOUT_FAMILY = {"normal_mixture": "means, sds, weights", "constant": "value"}


@needs(Right.STUDY)
@require_safe
def analyses(request: HttpRequest) -> HttpResponse:
    rows = service.analyses_for(user_of(request)).defer("case").order_by("-pk")
    rows = rows.filter(matching(request.GET.get("q", ""), "name", "bridge__number", "bridge__name"))
    return render(request, "assessment/analyses.html", {"page": page_of(request, rows)})


@needs(Right.ASSESS)
@require_http_methods(["GET", "POST"])
def new(request: HttpRequest) -> HttpResponse:
    """The address may name a ``bridge`` and ``limit_state``, and a ``template``, ``copy`` or ``test`` to start from."""
    user, uploading = user_of(request), "upload" in request.POST
    bridge = bridge_or_404(request, pk) if (pk := _id(request, "bridge")) else None
    form = CaseForm(None if uploading else posted(request), bridge, _start(request), _id(request, "limit_state"))
    upload = CaseFileForm(*((request.POST, request.FILES) if uploading else ()))

    def run() -> Analysis:
        if not uploading:
            return service.start_analysis(user, form.document(), "", bridge, form.cleaned_data["limit_state"])
        file = upload.cleaned_data["file"]
        check_size(file.name, file.size, MAX_DOCUMENT_BYTES)
        state = bridge.limitstate_set.filter(pk=_id(request, "limit_state") or 0).first() if bridge else None
        return service.start_analysis(user, parse_document(Source(file.name, file.read())), file.name, bridge, state)

    if started := saved(upload if uploading else form, run):
        return redirect(started)
    context = {
        "bridge": bridge,
        "form": form,
        "upload": upload,
        "templates": {key: document["name"] for key, document in case_templates().items()},
        "families": {name: ways_to_give(name) if name in FAMILIES else _WITHOUT_FAMILY[name] for name in DISTRIBUTIONS},
        "functions": sorted(FUNCTIONS),
    }
    return render(request, "assessment/case_form.html", context)


def _id(request: HttpRequest, name: str) -> int | None:
    text = request.GET.get(name, "")
    if text and not (text.isascii() and text.isdigit() and len(text) < 16):
        raise Http404
    return int(text) if text else None


def _start(request: HttpRequest) -> dict[str, Any]:
    if pk := _id(request, "copy"):
        return service.document_of(_found(request, pk))
    if pk := _id(request, "test"):
        test = found_test(request, pk)
        variable = {"description": test.name, **outcome(test)["variable"]}
        return {"name": test.name, "reference_period_years": 1, "variables": {"f": variable}, "limit_state": "f"}
    return case_templates().get(request.GET.get("template", ""), {})


@needs(Right.STUDY)
@require_http_methods(["GET", "POST"])
def analysis(request: HttpRequest, pk: int) -> HttpResponse:
    user, found = user_of(request), _found(request, pk)
    form = FileItForm(posted(request), found.bridge, found.limit_state_id)
    if request.method == "POST":
        require(user, Right.ASSESS)
        if "cancel" in request.POST:
            service.cancel_analysis(user, found)
            return redirect(found)
        submit = "add" not in request.POST
        if filed := saved(
            form, lambda: service.file_analysis(user, found, form.cleaned_data["limit_state"], submit=submit)
        ):
            messages.success(request, _("Filed, and submitted for review.") if submit else _("Added."))
            return redirect(filed) if submit else redirect("assessment-edit", filed.pk)
    document = service.document_of(found)
    context = {
        "analysis": found,
        "bridge": found.bridge,
        "progress": progress_of(found.job),
        "description": document.get("description"),
        "fits_the_form": len(document["variables"]) < MAX_ROWS,
        "form": form,
        "not_fileable": service.why_not_fileable(found),
        "commission": service.open_commission(user, found),
        "target": service.against_target(found),
        **(_laid_out(found.result, document) if found.result else {}),
    }
    return render(request, "assessment/analysis.html", context)


def _laid_out(result: dict[str, Any], document: dict[str, Any]) -> dict[str, Any]:
    names = {**METHOD_NAMES, "annealing": _("Annealing")}
    about = {
        name: given.get("description", "") for name, given in document["variables"].items() if isinstance(given, dict)
    }
    shares = sorted(result.get("importance", {}).items(), key=lambda item: -item[1])
    rows = [
        (name, about.get(name), share, result["alpha"].get(name), result["design_point"].get(name))
        for name, share in shares
    ]
    return {
        "result": result,
        "method": names.get(result["method"]),
        "checks": [(names[check["method"]], check) for check in result.get("checks", [])],
        "sensitivities": rows,
        "chart": [(name, share) for name, share in shares[:12]],
        "measure_next": next((row for row in rows if row[0] == result["measure_next"]), None),
        "updates": [
            (name, about.get(name), found, f"density-{n}") for n, (name, found) in enumerate(result["updates"].items())
        ],
    }


@needs(Right.STUDY)
@require_safe
def case_file(request: HttpRequest, pk: int) -> HttpResponse:
    found = _found(request, pk)
    return download(found.case, found.name, "yaml")


def _found(request: HttpRequest, pk: int) -> Analysis:
    return get_object_or_404(service.analyses_for(user_of(request)), pk=pk)
