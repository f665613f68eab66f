"""What makes an assessment's numbers acceptable, and the ones that are worked out from others."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from assessment.models import Assessment, Level, Result
from core.errors import InputError
from engine.lifecycle.rating import equally_safe_mean, rating_factor

MAX_RESULTS = 1000
CALCULATION = (
    *("resistance", "resistance_factor", "dead_load", "dead_factor", "live_load", "live_factor"),
    *("other_live_load", "other_live_psi"),
)
RESULT_NUMBERS = ("theta", "beta", "period_years", *CALCULATION)
EQUAL_SAFETY = (
    *("code_factor", "strength_mean", "prior_sd", "posterior_sd", "demand_mean", "demand_sd", "equally_safe_mean"),
)
_RANGES = {
    **{"theta": (0, 20), "beta": (-5, 40), "period_years": (0.001, 1000), "other_live_psi": (0, 1)},
    **{"resistance_factor": (1, 5), "code_factor": (1, 5), "live_factor": (1, 5), "dead_factor": (0.5, 5)},
    **{"dead_load": (-1e15, 1e15), "live_load": (1e-9, 1e15), "strength_mean": (1e-9, 1e15)},
}


class ReducedFactor(NamedTuple):
    """Eq. 31 of Zonta, Zandonini and Bortot (2007). The factor is never under 1."""

    equally_safe_mean: float
    reduction: float
    factor: float


def reduced_factor(assessment: Assessment) -> ReducedFactor | None:
    values = [getattr(assessment, name) for name in EQUAL_SAFETY]
    if all(value is None for value in values):
        return None
    code_factor, mean, *spread, safe_mean = values
    from_demand = None not in spread and safe_mean is None
    if None in (code_factor, mean) or not (from_demand or (safe_mean and spread[2:] == [None, None])):
        raise InputError(
            _(
                "The reduced factor needs the code's factor and the mean strength. Then give both sds and the stress "
                "from the loads, or else the equally safe mean strength."
            )
        )
    try:
        safe_mean = safe_mean or equally_safe_mean(mean, *spread)
    except ValueError as error:
        raise InputError(_("The reduced factor cannot be found: %s.") % error) from None
    return ReducedFactor(safe_mean, safe_mean / mean, max(code_factor * safe_mean / mean, 1.0))


def head_faults(assessment: Assessment) -> Iterator[str]:
    if assessment.date > timezone.localdate():
        yield _("The date is in the future.")
    if assessment.date.year < (assessment.bridge.year_built or 1800):
        yield _("The date is before the bridge was built.")
    if assessment.level != Level.REDUCED and any(getattr(assessment, name) is not None for name in EQUAL_SAFETY):
        yield _("Only level 4 may reduce a partial factor.")
    elif faults := list(_out_of_range(assessment, EQUAL_SAFETY)):
        yield from faults
    else:
        try:
            reduced_factor(assessment)
        except InputError as error:
            yield str(error)


def settle(result: Result, assessment: Assessment) -> list[str]:
    """Work out θ where the loads are given. Returns what is wrong with the result."""
    if result.unit.bridge_id != assessment.bridge_id or result.unit.retired:
        return [_("The bridge has no such unit, or no longer.")]
    if faults := list(_out_of_range(result, RESULT_NUMBERS)):
        return faults
    calculated = any(getattr(result, name) is not None for name in CALCULATION)
    if assessment.level == Level.PROBABILISTIC:
        if result.beta is None or result.period_years is None or result.theta is not None or calculated:
            return [_("Level 5 takes β and its reference period, and no θ.")]
    elif result.beta is not None or result.period_years is not None:
        return [_("Levels 1 to 4 take θ, and no β or reference period.")]
    elif calculated:
        return _calculate(result, reduced_factor(assessment))
    elif result.theta is None:
        return [_("Give θ, or the resistance, loads and factors.")]
    return []


def result_faults(results: Sequence[Result], assessment: Assessment) -> Iterator[str]:
    if len(results) > MAX_RESULTS:
        yield _("An assessment may have %d results.") % MAX_RESULTS
        return
    counts = Counter(result.identity for result in results)
    for result in results:
        twice = [_("It is given twice.")] if counts.pop(result.identity, 0) > 1 else []
        if faults := settle(result, assessment) + twice:
            title = result.title if result.unit.bridge_id == assessment.bridge_id else str(result.unit_id)
            yield from (f"{title}. {fault}" for fault in faults)


def _calculate(result: Result, reduced: ReducedFactor | None) -> list[str]:
    if result.resistance_factor is None and reduced:
        result.resistance_factor = reduced.factor
    values = [getattr(result, name) for name in CALCULATION]
    resistance, factor, dead, dead_factor, live, live_factor, other, psi = values
    needed = zip(CALCULATION[: 8 if other else 6], values, strict=False)
    if missing := [name for name, value in needed if value is None]:
        return [_("Computing θ also needs: %s.") % ", ".join(missing)]
    if reduced and factor < reduced.factor - 0.0005:
        return [_("The resistance factor is under the reduced factor, %.3f.") % reduced.factor]
    loads = [(live, live_factor), (other or 0, live_factor * (psi or 0))]
    theta = max(rating_factor(resistance / factor, [(dead, dead_factor)], loads), 0.0)
    if result.theta is not None and abs(result.theta - theta) > 0.011:
        return [_("The loads give θ = %(found).3f, and not %(given)g.") % {"found": theta, "given": result.theta}]
    result.theta = theta
    return list(_out_of_range(result, ["theta"]))


def _out_of_range(record: Model, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        value, (low, high) = getattr(record, name), _RANGES.get(name, (0, 1e15))
        if value is not None and not low <= value <= high:
            shown = {"name": {"theta": "θ", "beta": "β"}.get(name, name), "value": value, "low": low, "high": high}
            yield _("%(name)s is %(value)g, but must lie between %(low)g and %(high)g.") % shown + _hint(name)


def _hint(name: str) -> str:
    hints = {
        "theta": _(" Write 85% as 0.85. If θ really is higher, file 20."),
        "resistance_factor": _(" It divides the resistance: for a factor φ that multiplies it, enter 1/φ."),
    }
    return hints.get(name, "")
