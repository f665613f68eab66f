"""Deterioration rates from inspection histories, by penalised maximum likelihood.

In a year, a state is kept, lost for the next one, or bettered by a repair that nobody recorded. An inspector may be one
state out. Dropping the pairs that improve would keep the errors that look like decay and lose those that look like
repair, so both are in the model (Jackson and others, 2003). The rates start from a prior, and stay near it where the
history is thin.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.special import expit, logit, softmax

from engine.arrays import Floats
from engine.lifecycle.markov import decay, median_years, powers

RATE_PRIOR_SD = 0.7  # of the log-odds: the prior's median years may well be out by a factor of two
# The prior mean and sd of: the log-odds of a repair in the second state, their rise with each state, the log of how
# much likelier a repair is to end one state lower, and the log-odds of an error to one side, doubled.
_OTHERS = np.array([(-5.5, 1.5), (0.4, 0.4), (0.0, 1.0), (-2.5, 1.2)])
# An error in an element's shares mostly averages out. Expecting much of it would pass decay off as error.
_OTHERS_OF_SHARES = np.array([*_OTHERS[:3], (-6.0, 1.5)])
History = tuple[tuple[int, ...], tuple[float, ...]]  # the states seen, from 0, and the years between them


def over(yearly: Floats, years: Floats) -> Floats:
    """The matrix for each span of years, linear within a year."""
    whole = np.floor(years).astype(np.intp)
    stack = powers(yearly, int(whole.max(initial=0)) + 2)
    return stack[whole] + (years - whole)[:, None, None] * (stack[whole + 1] - stack[whole])


@dataclass(frozen=True)
class Chain:
    staying: Floats  # where nothing is repaired
    repair: Floats  # the yearly chance, by state
    yearly: Floats  # with repairs
    error: Floats  # from the true state to the one reported
    start: Floats

    @classmethod
    def of(cls, point: Floats, states: int) -> "Chain":
        staying, (level, rise, landing, slip) = expit(-point[: states - 1]), point[states - 1 : states + 3]
        index = np.arange(states)
        repair = expit(level + rise * (index - 1)) * (index > 0)
        ends = np.tril(np.exp(landing * index) * np.ones((states, 1)), -1)
        ends /= np.maximum(ends.sum(axis=1, keepdims=True), 1e-300)
        error = expit(slip) / 2 * (np.eye(states, k=1) + np.eye(states, k=-1))
        return cls(
            staying,
            repair,
            (1 - repair)[:, None] * decay(staying) + repair[:, None] * ends,
            error + np.diag(1 - error.sum(axis=1)),
            softmax(point[states + 3 :]) if len(point) > states + 3 else np.empty(0),
        )

    def forecast(self, history: History, years: float) -> Floats:
        """The chance of each reported state, so many years after the last of the history."""
        belief = self.start * self.error[:, history[0][0]]
        for state, step in zip(history[0][1:], over(self.yearly, np.array(history[1])), strict=True):
            belief = belief @ step * self.error[:, state]
        return belief / belief.sum() @ over(self.yearly, np.array([years]))[0] @ self.error


@dataclass(frozen=True)
class Fit:
    """``low`` and ``high`` bound a 90% interval of each state's median years."""

    chain: Chain
    low: Floats
    high: Floats
    pairs: int


def fit_states(histories: Sequence[History], prior: Floats) -> Fit:
    """For things that are in one state at a time, such as a rated component. ``prior`` are staying probabilities."""
    states = len(prior) + 1
    # Spans are rounded to months, and like histories are counted once.
    counted = Counter((seen, tuple(round(gap * 12) for gap in gaps)) for seen, gaps in histories if gaps)
    longest = max((len(seen) for seen, _gaps in counted), default=1)
    seen = np.array([(*states_, *[states] * (longest - len(states_))) for states_, _gaps in counted], dtype=np.intp)
    months = np.array([(*gaps, *[0] * (longest - 1 - len(gaps))) for _seen, gaps in counted], dtype=np.intp)
    spans, span_of = np.unique(months, return_inverse=True)
    seen, span_of = seen.reshape(-1, longest), span_of.reshape(len(counted), longest - 1)
    counts = np.array(list(counted.values()), dtype=float)

    def log_likelihood(chain: Chain) -> float:
        steps, reports = over(chain.yearly, spans / 12), np.vstack([chain.error.T, np.ones(states)])
        belief = chain.start * reports[seen[:, 0]]
        for visit in range(1, longest):
            belief = np.einsum("ni,nij->nj", belief, steps[span_of[:, visit - 1]]) * reports[seen[:, visit]]
        return float(counts @ np.log(belief.sum(axis=1) + 1e-300))

    return _fit(log_likelihood, prior, states, sum(len(gaps) for _seen, gaps in histories))


def fit_shares(before: Floats, after: Floats, years: Floats, prior: Floats) -> Fit:
    """For elements, which are shared among states.

    Nobody knows which square metre went where, so this is a quasi-likelihood (Wedderburn, 1974). A pair of inspections
    counts as from 1 to 20 observations, by how closely the pairs follow a first fit.
    """
    months, span_of = np.unique(np.rint(years * 12), return_inverse=True)

    def expected(chain: Chain) -> Floats:
        # A steady inspector's bias is in both inspections. The error here is what differs between the two.
        return np.einsum("ni,nij->nj", before, (over(chain.yearly, months / 12) @ chain.error)[span_of]) + 1e-9

    def fit(weight: float) -> Fit:
        return _fit(lambda chain: weight * float((after * np.log(expected(chain))).sum()), prior, 0, len(years))

    first = expected(fit(1).chain)
    scatter = (np.square(after - first) / np.maximum(first, 0.005)).sum() / max(len(years) - 10, 1) / len(prior)
    return fit(float(np.clip(1 / max(scatter, 1e-9), 1, min(20, max(len(years) / 5, 1)))))


def _fit(log_likelihood: Callable[[Chain], float], prior: Floats, starts: int, pairs: int) -> Fit:
    states = len(prior) + 1
    others = _OTHERS if starts else _OTHERS_OF_SHARES
    mean = np.concatenate([logit(1 - np.clip(prior, 0.01, 0.9999)), others[:, 0], np.zeros(starts)])
    sd = np.concatenate([np.full(states - 1, RATE_PRIOR_SD), others[:, 1], np.full(starts, 3.0)])

    def misfit(point: Floats) -> float:
        return float(np.square((point - mean) / sd).sum() / 2 - log_likelihood(Chain.of(point, states)))

    scale = max(pairs, 1) ** 0.5
    options: Any = {"method": "L-BFGS-B", "bounds": Bounds(mean - 8, mean + 8), "options": {"ftol": 1e-11}}

    def scaled(point: Floats) -> float:
        return misfit(point) / scale

    best = minimize(scaled, mean, **options).x
    steps, curvature = 0.02 * np.eye(len(best)), np.empty((len(best), len(best)))
    for row, column in zip(*np.triu_indices(len(best)), strict=True):
        corners = [a * b * misfit(best + a * steps[row] + b * steps[column]) for a in (1, -1) for b in (1, -1)]
        curvature[row, column] = curvature[column, row] = sum(corners) / (4 * 0.02**2)
    values, vectors = np.linalg.eigh(curvature)
    spread = 1.645 * np.sqrt(np.square(vectors) @ (1 / np.maximum(values, sd.max() ** -2)))[: states - 1]
    low, high = (median_years(expit(-best[: states - 1] + side * spread)) for side in (-1, 1))
    return Fit(Chain.of(best, states), low, high, pairs)


def rates_like(ratings: Floats, shares: Floats, weights: Floats, prior: Floats, pairs: int) -> Floats:
    """The element staying probabilities that move typical shares as a chain of ratings does over 10 and 25 years.

    ``shares`` has a row for each rating, and ``weights`` says how common each is.
    """
    spans, mean = np.array([10.0, 25.0]), logit(1 - np.clip(prior, 0.01, 0.9999))
    wanted = over(decay(ratings), spans) @ shares

    def misfit(point: Floats) -> float:
        found = shares @ over(decay(expit(-point)), spans)
        fit = pairs * float((weights / weights.sum()) @ (wanted * np.log(found + 1e-9)).mean(axis=0).sum(axis=1))
        return (float(np.square((point - mean) / RATE_PRIOR_SD).sum()) / 2 - fit) / max(pairs, 1) ** 0.5

    return expit(-minimize(misfit, mean, method="L-BFGS-B", options={"ftol": 1e-12}).x)
