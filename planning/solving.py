"""From a manager's brief to the best programme. Nothing here touches the database."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from core.errors import InputError, RefusedError
from engine.arrays import Ints
from engine.lifecycle.scenarios import REPAIR
from engine.planning.feasibility import SMALL, leanest, overspend
from engine.planning.optimiser import Solution, down_a_list, optimise
from engine.planning.problem import Choice
from planning.choices import Aim, Work, action_number
from planning.options import Options
from planning.outlook import outlook


class Ruling(NamedTuple):
    """A work pinned to a year, perhaps at an agreed cost, or with no work a bridge left out."""

    row: int
    work: str = ""
    year: int = 1
    cost: float | None = None


@dataclass(frozen=True)
class Brief:
    budgets: Sequence[float]
    aim: str = Aim.RISK.value
    actions: Sequence[str] = tuple(Work.values)
    fix_by_year: int | None = None
    district_minimums: Mapping[str, float] = field(default_factory=dict)  # over the whole programme
    rulings: Sequence[Ruling] = ()


class Line(NamedTuple):
    row: int
    action: str
    year: int
    cost: float
    risk_removed: float
    beta_after: float


@dataclass(frozen=True)
class Plan:
    options: Options
    brief: Brief
    choice: Choice
    solution: Solution

    @property
    def risk_removed(self) -> float:
        return float(self.choice.of(self.options.removed, self.solution.chosen).sum())

    def lines(self) -> list[Line]:
        options, chosen = self.options, self.solution.chosen
        lines = [
            Line(
                row,
                Work.values[options.action[option] - 1],
                int(options.year[option]),
                *(float(table[row, option]) for table in (self.choice.cost, options.removed, options.beta_after)),
            )
            for row, option in enumerate(chosen.tolist())
            if option
        ]
        return sorted(lines, key=lambda line: (line.year, -line.risk_removed, line.row))

    def outlook(self) -> dict[str, Any]:
        options, chosen = self.options, self.solution.chosen
        return outlook(options.stock, options.action[chosen], options.year[chosen], self.choice.spending(chosen))

    def summary(self) -> dict[str, Any]:
        """The two lists get the same budgets, and none of the conditions."""
        free = _choice(self.options, Brief(self.brief.budgets))
        return {
            "risk_removed": self.risk_removed,
            "gap": self.solution.gap,
            "risk": float(self.options.risk.sum()),
            "cost": float(self.choice.spending(self.solution.chosen).sum()),
            "risk_removed_by_rank": free.value(_by_rank(self.options, free)),
            "risk_removed_worst_first": free.value(_worst_first(self.options, free)),
        }


def solve(options: Options, brief: Brief, tick: Callable[[], None] = lambda: None, *, quick: bool = False) -> Plan:
    """``quick`` is for questions that need many programmes, and settles for a wider gap."""
    choice = _choice(options, brief)
    gap, seconds = (0.015, 6) if quick else (0.0005, 10) if options.years == 1 else (0.004, 35)
    solution = optimise(choice, [_by_rank(options, choice)], gap=gap, seconds=seconds, tick=tick)
    if solution is None:
        raise RefusedError(list(_obstacles(options, brief)))
    return Plan(options, brief, choice, solution)


def cost_of_rulings(plan: Plan, tick: Callable[[], None] = lambda: None) -> dict[str, Any]:
    """The risk that the rulings leave on the network, all together and each alone.

    One ruling's cost would be lost in a large programme's gap, so there it is estimated from the price of money.
    """
    options, brief = plan.options, plan.brief
    if not brief.rulings or brief.aim != Aim.RISK:
        return {}

    def gain_without(rulings: Sequence[Ruling]) -> list[float] | None:
        """What was found, and the most that is possible."""
        choice = _choice(options, replace(brief, rulings=[one for one in brief.rulings if one not in rulings]))
        found = optimise(choice, [plan.solution.chosen], seconds=20, tick=tick)
        return [found.value - plan.solution.value, found.bound - plan.solution.value] if found else None

    total, exact = gain_without(brief.rulings), plan.choice.affordable[:, 1:].sum() * len(brief.rulings) <= SMALL
    if exact:
        gains = [total if len(brief.rulings) == 1 else gain_without([ruling]) for ruling in brief.rulings]
        each = [gain[0] if gain else math.nan for gain in gains]
    else:
        prices = plan.solution.prices
        free, ruled = _choice(options, replace(brief, rulings=())).net(prices), plan.choice.net(prices)
        each = [float(free[ruling.row].max() - ruled[ruling.row].max()) for ruling in brief.rulings]
        if total and len(each) == 1:
            each = [min(max(each[0], total[0]), total[1])]
    return {"total": total, "each": [value if math.isfinite(value) else None for value in each], "estimated": not exact}


def _choice(options: Options, brief: Brief) -> Choice:
    stock, (benefit, worthwhile) = options.stock, options.benefit(brief.aim)
    offered = options.possible & np.isin(options.action, [action_number(work) for work in brief.actions])
    allowed, cost = offered & worthwhile, options.cost.copy() if brief.rulings else options.cost
    allowed[:, 0] = True
    for ruling in brief.rulings:
        if ruling.year > options.years:
            raise InputError(_("%s is pinned to a year after the programme ends.") % _named(options, ruling.row))
        option = options.number(ruling.work, ruling.year) if ruling.work else 0
        if not options.possible[ruling.row, option]:
            raise InputError(
                _("%s is as strong as a new bridge, so it cannot be strengthened.") % _named(options, ruling.row)
            )
        allowed[ruling.row] = offered[ruling.row] = np.arange(len(options.year)) == option
        if option and ruling.cost is not None:
            cost[ruling.row, option] = ruling.cost
    if brief.fix_by_year:
        if brief.fix_by_year > options.years:
            raise InputError(_("The year by which to reach the minimum β is after the programme ends."))
        minimum = stock.model.minimum_beta.value
        under = options.beta_after[:, 0] < minimum
        allowed[under] = (offered & (options.beta_after >= minimum) & (options.year <= brief.fix_by_year))[under]
    districts = {name: place for place, name in enumerate(brief.district_minimums)}
    if unknown := districts.keys() - {facts.district for facts in stock.facts}:
        raise InputError(_("No bridge is in the district '%s'.") % min(unknown))
    group = np.array([districts.get(facts.district, -1) for facts in stock.facts])
    budgets, minimums = (
        np.array(list(values), dtype=float) for values in (brief.budgets, brief.district_minimums.values())
    )
    return Choice(benefit, cost, allowed, options.year - 1, budgets, group, minimums)


def _by_rank(options: Options, choice: Choice) -> Ints:
    proposed = options.stock.proposed
    return down_a_list(choice, options.stock.by_rank, np.where(proposed > 0, (proposed - 1) * options.years + 1, 0))


def _worst_first(options: Options, choice: Choice) -> Ints:
    """Each bridge gets the ranking's work, or else a repair."""
    return down_a_list(
        choice, options.stock.worst_first, (np.maximum(options.stock.proposed, REPAIR) - 1) * options.years + 1
    )


def _obstacles(options: Options, brief: Brief) -> Iterator[str]:
    """Which conditions cannot be met, and what budget would meet them."""
    bare = replace(brief, fix_by_year=None, district_minimums={})
    trials = [(_("The pinned works"), bare)]
    if brief.fix_by_year:
        name = _("Bringing every bridge to the minimum β by the programme's year %d") % brief.fix_by_year
        trials.append((name, replace(bare, fix_by_year=brief.fix_by_year)))
    for district, amount in brief.district_minimums.items():
        trials.append(
            (_("The minimum for district %s") % district, replace(bare, district_minimums={district: amount}))
        )
    causes = [cause for name, trial in trials if (cause := _obstacle(options, trial, name))]
    if causes and _obstacle(options, bare, ""):  # the other trials include the pins, and would only repeat them
        causes = causes[:1]
    yield from causes
    if len(trials) > 2 or not causes or (brief.rulings and len(trials) > 1):
        yield _obstacle(options, brief, _("All the conditions together")) or _(
            "No programme was found in the time allowed."
        )


def _obstacle(options: Options, brief: Brief, name: str) -> str:
    choice = _choice(options, brief)
    if len(stuck := np.flatnonzero(~choice.allowed.any(axis=1))):
        text = _("%(name)s: no budget would do, since no work allowed on these is enough or in time: %(bridges)s.")
        return text % {
            "name": name,
            "bridges": ", ".join(_named(options, row) for row in stuck[:8]) + "…" * (len(stuck) > 8),
        }
    if (lean := leanest(choice)) is None:
        return _("%s: no budget would do, since a district has too few worthwhile works.") % name
    if (short := overspend(choice, lean)) <= 0:
        return ""
    currency = options.stock.model.currency.value
    if len(set(brief.budgets)) == 1:
        amount = f"{currency} {rounded_up(brief.budgets[0] + short):,.0f}"
        return _("%(name)s: the budget is too small. %(amount)s a year would do.") % {"name": name, "amount": amount}
    amount = f"{currency} {rounded_up(short):,.0f}"
    return _("%(name)s: the budget is too small. %(amount)s more each year would do.") % {
        "name": name,
        "amount": amount,
    }


def rounded_up(amount: float) -> float:
    """To three significant digits."""
    step = 10.0 ** max(math.floor(math.log10(max(amount, 1))) - 2, 0)
    return math.ceil(amount / step) * step


def _named(options: Options, row: int) -> str:
    return options.stock.facts[row].number
