"""Prices and discounting. Zonta, Zandonini and Bortot (2007), eq. 29-30."""

import numpy as np

from engine.arrays import Floats, Ints

_CHECKPOINTS = 7


def reconstruction_cost(deck_area_m2: Floats, span_m: Floats, base_price: Floats, span_slope: Floats) -> Floats:
    """Deck area times the unit cost uc0·(1 + m·L) of eq. 30."""
    return deck_area_m2 * base_price * (1 + span_slope * span_m)


def discount_factors(rate: float, years: int) -> Floats:
    """Today's worth of one unit paid at the end of year 1, 2, ... ``years``."""
    return (1 + rate) ** -np.arange(1.0, years + 1)


def failure_checkpoints(rate: float, years: int) -> tuple[Ints, Floats]:
    """A few years, ending with the horizon, and the weights that turn P_F in those years into discounted failures.

    The failure cost needs the discounted sum of each year's failure probability. Summed by parts, that is a weighted
    sum of the cumulative probability, which is smooth in the cube root of time. So a polynomial through a few years
    stands for all of them.
    """
    root = np.cbrt(np.arange(1.0, years + 1))
    spread = (1 - np.cos(np.linspace(0, np.pi, _CHECKPOINTS))) / 2
    chosen = np.unique(np.rint((1 + spread * (root[-1] - 1)) ** 3).astype(np.intp))
    by_parts = -np.diff(discount_factors(rate, years), append=0)
    basis = np.vander(root / root[-1], len(chosen))
    return chosen, np.linalg.solve(basis[chosen - 1].T, basis.T @ by_parts)
