"""Markov forecasts of condition. Zonta, Zandonini and Bortot (2007), eq. 18-19.

A matrix row is the state one comes from, so a forecast is ``shares @ matrix``. The paper uses columns.
"""

from collections.abc import Iterable

import numpy as np

from engine.arrays import Floats


def decay(staying: Floats) -> Floats:
    """The yearly matrix in which what does not stay in its state drops by one."""
    return np.diag([*staying, 1.0]) + np.diag(1 - staying, 1)


def median_years(staying: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.where(staying < 1, np.log(2) / np.abs(np.log(staying)), np.inf)


def staying_for(years: Floats) -> Floats:
    return 0.5 ** (1 / np.asarray(years, dtype=float))


def with_maintenance(deterioration: Floats, tasks: Iterable[tuple[Floats, float]]) -> Floats:
    """One year of deterioration followed by the maintenance plan, given as (effect, interval in years) pairs.

    Nobody records where a bridge stands in its maintenance cycle, so a task that comes round every n years acts
    on 1/n of the quantity each year. Intervals are one year or more.
    """
    identity = np.eye(len(deterioration))
    yearly = deterioration
    for effect, interval_years in tasks:
        yearly = yearly @ (identity + (effect - identity) / interval_years)
    return yearly


def powers(transition: Floats, count: int) -> Floats:
    """The matrix to the powers 0 to ``count - 1``, stacked on the first axis."""
    stack = np.empty((count, *transition.shape))
    stack[0] = np.eye(len(transition))
    for year in range(1, count):
        stack[year] = stack[year - 1] @ transition
    return stack


def age(shares: Floats, transition: Floats, years: Floats) -> Floats:
    """Each row of ``shares`` after its own number of years, linear within a year."""
    whole = np.floor(years).astype(np.intp)
    stack = powers(transition, int(whole.max(initial=0)) + 1)
    before: Floats = np.einsum("ni,nij->nj", shares, stack[whole])
    return before + (years - whole)[:, None] * (before @ transition - before)
