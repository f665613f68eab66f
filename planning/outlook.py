"""The network year by year under a programme: risk, spending, backlog and condition."""

from typing import Any

import numpy as np

from engine.arrays import Floats, Ints
from engine.lifecycle.markov import decay, staying_for
from engine.lifecycle.scenarios import NOTHING, REPLACE, repair_cost, sum_by
from engine.planning.courses import after_works, aged, lowest_beta, one_event
from inspections.condition import LOWEST_FAIR, LOWEST_GOOD
from inventory.choices import Component
from planning.stock import Stock

RATING_STATES = 7  # 9 down to 4, and then 3 or less


def state_of(rating: Ints | int) -> Any:
    return np.minimum(9 - np.asarray(rating), RATING_STATES - 1)


def classes_by_year(stock: Stock, actions: Ints, when: Ints, years: int) -> Floats:
    """Each bridge's chances of Good, Fair and Poor, today and at the end of each year, as (years + 1, bridges, 3).

    The components are taken as independent. A bridge that was never inspected has no class until it is replaced.
    """
    model, present = stock.model, stock.ratings >= 0
    chains = np.array([decay(staying_for(np.array(model.rating_years.value[part]))) for part in Component])
    belief, after = np.eye(RATING_STATES)[np.where(present, state_of(stock.ratings), 0)], model.rating_after_work.value
    classes = []
    for year in range(years + 1):
        if year:
            replaced, repaired = (when == year) & (actions == REPLACE), (when == year) & (actions != NOTHING)
            worst = int(state_of(after.repair))
            belief[repaired, :, worst] = belief[repaired, :, worst:].sum(axis=2)
            belief[repaired, :, worst + 1 :] = 0
            belief[replaced] = np.eye(RATING_STATES)[state_of(after.replace)]
            present[replaced & ~present.any(axis=1), 1] = True
            belief = np.einsum("bci,cij->bcj", belief, chains, optimize=True)
        good, sound = (
            np.where(present, belief[:, :, : state_of(lowest) + 1].sum(axis=2), 1).prod(axis=1)
            for lowest in (LOWEST_GOOD, LOWEST_FAIR)
        )
        classes.append(np.stack([good, sound - good, 1 - sound], axis=1) * present.any(axis=1, keepdims=True))
    return np.maximum(classes, 0)


def outlook(stock: Stock, actions: Ints, when: Ints, spending: Floats) -> dict[str, Any]:
    """Lists that start with today, and go on with the end of each year. ``when`` counts years from 1.

    ``risk`` is that of one load event, as a share of today's. ``backlog`` is what the ranking's work would cost, at
    today's prices and quantities, for the bridges that are Poor or under the minimum β. The shares are of deck area.
    """
    years, risk = len(spending), np.zeros(len(spending) + 1)
    under = np.zeros((years + 1, len(stock)), dtype=bool)
    for part in stock.parts:
        network, states = part.network, part.network.limit_states
        for year in range(years + 1):
            if year:
                due = np.where(when[part.rows] == year, actions[part.rows], NOTHING)
                network = aged(after_works(network, due, stock.strengthening), 1)
            pf = one_event(network)
            risk[year] += sum_by(states.bridge, states.importance * pf, len(network.prices.replacement)).sum()
            under[year, part.rows] = lowest_beta(network, pf) < stock.model.minimum_beta.value
    classes = classes_by_year(stock, actions, when, years)
    need = np.where(
        stock.proposed == NOTHING, stock.gathered(lambda part: repair_cost(part.network)), stock.column("cost")
    )
    shares = np.einsum("ybc,b->cy", classes, stock.area / stock.area.sum())
    return {
        "risk": (risk / (risk[0] or 1)).tolist(),
        "spending": [0.0, *spending.tolist()],
        "backlog": (np.maximum(under, classes[:, :, 2]) @ need).tolist(),
        "under_minimum": under.sum(axis=1).tolist(),
        **dict(zip(("good", "fair", "poor"), shares.tolist(), strict=True)),
    }


def without_works(stock: Stock, years: int) -> dict[str, Any]:
    nothing = np.zeros(len(stock), dtype=np.intp)
    return outlook(stock, nothing, nothing, np.zeros(years))
