"""The ranked list, the safety flags and the map."""

from typing import Any

from django.conf import settings
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from core.access import Right, needs, user_of
from core.responses import download, page_of
from inventory.access import bridges_for, reach
from inventory.choices import Origin
from inventory.network.versions import current_version, model_of
from inventory.records import bridge_title
from inventory.services import unlisted
from prioritization import listing
from prioritization.analysis import Action
from prioritization.filters import RankingFilters
from prioritization.flags import ANY_FLAG, CONDITIONS, Flag, flags_of
from prioritization.models import Result
from prioritization.services import freshness, results_for

_REMEMBERED = ("budget", "stop_at_line")


@needs(Right.RANK)
@require_safe
def ranking(request: HttpRequest) -> HttpResponse:
    chosen = chosen_filters(request)
    context = {**_list_context(request, chosen), "curve": chosen.funding.curve()}
    return render(request, "prioritization/ranking.html", context)


@needs(Right.RANK)
@require_safe
def safety(request: HttpRequest) -> HttpResponse:
    chosen = chosen_filters(request, flag="any", sort="beta_min")
    return render(request, "prioritization/safety.html", {**_list_context(request, chosen)})


@needs(Right.RANK)
@require_safe
def network_map(request: HttpRequest) -> HttpResponse:
    return render(request, "prioritization/map.html", _page_context(request, chosen_filters(request)))


@needs(Right.RANK)
@require_safe
def map_points(request: HttpRequest) -> HttpResponse:
    chosen = chosen_filters(request)
    facts = ("latitude", "longitude", "number", "name", "road", "crosses", "status", "scour_critical", "origin")
    rows = chosen.qs.values_list(
        "pk", "rank", "action", "under_minimum", "serious", *(f"bridge__{name}" for name in facts)
    )
    actions, flags = {a.value: str(a.label) for a in Action}, {flag: str(flag.label) for flag in Flag}
    notes = {origin.value: str(origin.label) for origin in Origin if origin != Origin.REAL}
    points, unplaced = [], 0
    for pk, rank, action, low, serious, latitude, longitude, number, name, road, crosses, status, scour, origin in rows:
        if latitude is None:
            unplaced += 1
            continue
        text = [number, bridge_title(name, road, crosses, number), actions[action], notes.get(origin, "")]
        raised = [flags[flag] for flag in flags_of(low, serious, status, scour)]
        place = [pk, round(latitude, 5), round(longitude, 5), rank, action != Action.NONE]
        points.append([*place, pk in chosen.funding.funded_ids, raised, *text])
    return JsonResponse({"ranked": Result.objects.count(), "unplaced": unplaced, "points": points})


@needs(Right.RANK)
@require_safe
def export(request: HttpRequest, extension: str) -> HttpResponse:
    chosen, ranked = chosen_filters(request), freshness().ranking
    if not chosen.is_valid() or ranked is None:
        message = chosen.errors.as_text() if chosen.errors else _("There is no ranking yet.")
        return HttpResponseBadRequest(message, content_type="text/plain; charset=utf-8")
    lines, model = [chosen.line(result) for result in chosen.qs], model_of(ranked.model_version)
    name = f"ranking-{ranked.analysis_date}"
    if extension == "csv":
        return download(listing.as_csv(lines, model), name, "csv")
    content = listing.as_xlsx(lines, model, ranked.model_version_id, ranked.analysis_date, chosen.funding.budget)
    return download(content, name, "xlsx")


def chosen_filters(request: HttpRequest, **defaults: str) -> RankingFilters:
    """The filters in the address. The budget is also remembered, so that every page shows the same funding."""
    query = request.GET.copy()
    for name, value in defaults.items():
        query[name] = query.get(name) or value
    if "budget" not in query:
        query.update(request.session.get("budget", {}))
    query.setdefault("budget", "")  # so that a link made from this page keeps to its budget
    chosen = RankingFilters(query, results_for(user_of(request)))
    budget = {name: query[name] for name in _REMEMBERED if query.get(name)}
    if "budget" not in chosen.errors and budget != request.session.get("budget", {}):
        request.session["budget"] = budget
    return chosen


def _page_context(request: HttpRequest, chosen: RankingFilters) -> dict[str, Any]:
    state, form = freshness(), chosen.form
    bridges = bridges_for(user_of(request)).filter(retired=False)
    shown = ("q", "action", "condition", "flag", "funded", *chosen.offer_values_of(bridges), "form", "material")
    return {
        "form": form,
        **chosen.page_context(shown),
        "freshness": state,
        "model": model_of(state.ranking.model_version if state.ranking else current_version()),
        "funding": chosen.funding,
        "synthetic": bridges.filter(origin=Origin.SYNTHETIC).exists(),
        "narrowed": bool(reach(user_of(request))),
        "tiles": settings.MAP_TILES,
        "notional_note": listing.notional_note(),
    }


def _list_context(request: HttpRequest, chosen: RankingFilters) -> dict[str, Any]:
    context, page = _page_context(request, chosen), page_of(request, chosen.qs)
    unfunded = ANY_FLAG & ~Q(pk__in=chosen.funding.funded_ids)
    counted = {**CONDITIONS, "flagged": ANY_FLAG, "unfunded": unfunded, "unlisted": unlisted("bridge__")}
    counted["still_low"] = Q(pk__in=chosen.funding.funded_ids, beta_after__lt=context["model"].minimum_beta.value)
    counts = chosen.budgeted.aggregate(**{f"n_{name}": Count("pk", filter=where) for name, where in counted.items()})
    sort, waiting = chosen.form.cleaned_data.get("sort") or "rank", chosen.funding.first_unfunded
    line_rank = Result.objects.filter(pk=waiting[0]).values_list("rank", flat=True).first() if waiting else None
    lines = [chosen.line(result) for result in page]
    # The line is drawn where it falls among the rows shown, even if a filter hides the work that it falls before.
    above = chosen.qs.filter(rank__lt=line_rank).count() if line_rank and sort == "rank" else None
    return {
        **context,
        "page": page,
        "lines": lines,
        "sort": sort,
        "next_cost": waiting and waiting[1],
        "line_before": None if above is None else above + 2 - page.start_index(),
        "line_page": None if above is None else above // page.paginator.per_page + 1,
        "flag_counts": [(flag, counts[f"n_{flag}"]) for flag in Flag if counts[f"n_{flag}"]],
        "flagged": counts["n_flagged"],
        "unlisted": counts["n_unlisted"],
        "still_low": counts["n_still_low"],
        "flagged_unfunded": counts["n_unfunded"],
    }
