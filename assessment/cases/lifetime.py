"""Cases of kind ``lifetime``: one limit state as it deteriorates."""

from typing import Any, Literal

from django.utils.translation import gettext as _
from pydantic import Field

from core.documents import Number, Strict, Whole, as_yaml, validate
from core.errors import InputError
from engine.lifecycle import lifetime
from engine.lifecycle.failure import MAX_COV, MAX_FACTOR, MIN_COV, MIN_FACTOR
from engine.lifecycle.safety import SMALLEST_PF
from inventory.network.schema import Loss, Share

MAX_STATES = 200
METHODS = ("auto", "quadrature")


class LifetimeCase(Strict):
    kind: Literal["lifetime"]
    name: str = ""
    description: str = ""
    central_safety_factor: Number = Field(ge=MIN_FACTOR, le=MAX_FACTOR)
    capacity_cov: Number = Field(ge=MIN_COV, le=MAX_COV)
    demand_cov: Number = Field(ge=MIN_COV, le=MAX_COV)
    load_rate: Number = Field(1, gt=0, le=1e9)
    years: Whole = Field(50, ge=1, le=1000)
    initial_state: list[Share] = Field(min_length=1, max_length=MAX_STATES)
    transition: list[list[Share]] = Field(max_length=MAX_STATES)
    capacity_loss: list[Loss] = Field(min_length=1, max_length=MAX_STATES)

    def as_yaml(self) -> str:
        return as_yaml(self.model_dump(mode="json", exclude_none=True))


def run_lifetime(document: dict[str, Any], name: str, method: str) -> dict[str, Any]:
    if method not in METHODS:
        raise InputError(_("A lifetime case takes the method 'auto' or 'quadrature', not '%s'.") % method)
    case = validate(LifetimeCase, document, name)
    states = len(case.capacity_loss)
    for number, row in enumerate(case.transition, start=1):
        if len(row) != states:
            place = {"file": name, "row": number, "found": len(row), "states": states}
            raise InputError(
                _("%(file)s: row %(row)d of transition has %(found)d values, and capacity_loss %(states)d states.")
                % place
            )
    try:
        result = lifetime(
            **case.model_dump(exclude={"kind", "name", "description", "capacity_loss"}),
            capacity_loss=[loss.to_engine() for loss in case.capacity_loss],
        )
    except ValueError as error:
        raise InputError(f"{name}: {error}.") from error
    warnings = []
    if result.pf < SMALLEST_PF:
        warnings.append(_("The failure probability is too small to represent, so β is a lower bound."))
    if result.pf > 0.9999:
        warnings.append(_("Failure is all but certain, so β is not accurate."))
    if case.capacity_cov * result.beta > 0.9:
        warnings.append(
            _("β is close to 1/V_R, the most that a normal capacity allows, so it says little of the loads.")
        )
    return {
        "kind": case.kind,
        "name": case.name,
        "method": "quadrature",
        "pf": result.pf,
        "beta": result.beta,
        "annual_pf": result.annual_pf.tolist(),
        "cumulative_pf": result.cumulative_pf.tolist(),
        "warnings": warnings,
    }
