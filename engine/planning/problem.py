"""The choice of one option for each bridge, under yearly budgets and the owner's conditions."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Choice:
    """``benefit``, ``cost`` and ``allowed`` are (bridges, options). Option 0 is no work, and costs nothing.

    A work is made compulsory by disallowing option 0. ``year`` is each option's, from 0. Each bridge belongs to a
    ``group``, or to none with -1, and at least a group's minimum must be spent on it.
    """

    benefit: Floats
    cost: Floats
    allowed: Bools
    year: Ints
    budgets: Floats
    group: Ints
    minimums: Floats = field(default_factory=lambda: np.empty(0))

    @cached_property
    def affordable(self) -> Bools:
        """Also leaves out what does not fit beside the works that have no alternative."""
        fixed = self.allowed.sum(axis=1) == 1
        left = self.budgets - self.spending(np.where(fixed, self.allowed.argmax(axis=1), 0))
        return self.allowed & ((self.cost <= left[self.year]) | (self.cost == 0) | fixed[:, None])

    @property
    def limits(self) -> Floats:
        return np.concatenate([self.budgets, -self.minimums])

    def of(self, values: Floats, chosen: Ints) -> Floats:
        return values[np.arange(len(chosen)), chosen]

    def value(self, chosen: Ints) -> float:
        return float(self.of(self.benefit, chosen).sum())

    def spending(self, chosen: Ints) -> Floats:
        return np.bincount(self.year[chosen], self.of(self.cost, chosen), len(self.budgets)).astype(float)

    def shortfalls(self, chosen: Ints) -> Floats:
        return self.minimums - np.bincount(self.group + 1, self.of(self.cost, chosen), len(self.minimums) + 1)[1:]

    def holds(self, chosen: Ints) -> bool:
        permitted = self.allowed[np.arange(len(chosen)), chosen].all()
        return bool(
            permitted and np.all(self.spending(chosen) <= self.budgets) and np.all(self.shortfalls(chosen) <= 0)
        )

    def net(self, prices: Floats) -> Floats:
        """Each option's benefit, less its money at the price of each of ``limits``."""
        years = len(self.budgets)
        rebate = np.append(prices[years:], 0)[self.group]
        return np.where(self.affordable, self.benefit - self.cost * (prices[self.year] - rebate[:, None]), -np.inf)

    def rows(self, bridges: Ints, options: Ints) -> tuple[Any, Any]:
        """Sparse matrices with these options as columns: their use of ``limits``, and a row for each bridge."""
        columns, cost, grouped = np.arange(len(bridges)), self.cost[bridges, options], self.group[bridges] >= 0
        places = np.concatenate([self.year[options], len(self.budgets) + self.group[bridges][grouped]])
        entries = np.concatenate([cost, -cost[grouped]]), (places, np.concatenate([columns, columns[grouped]]))
        owners = np.unique(bridges, return_inverse=True)[1]
        one_each = csr_array((np.ones(len(columns)), (owners, columns)))
        return csr_array(entries, shape=(len(self.limits), len(columns))), one_each
