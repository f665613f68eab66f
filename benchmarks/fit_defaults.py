"""Recompute the defaults that are labelled as fitted to public data.

Usage: python -m benchmarks.fit_defaults
"""

import datetime as dt
from collections import defaultdict

import numpy as np
from scipy.optimize import minimize

from benchmarks.common import STATES_2022, real_file, use_django_without_database
from core.tables.text import read_source
from engine.arrays import Floats
from engine.lifecycle.markov import powers
from exchange.formats.detect import parse_file
from exchange.formats.records import ParsedFile
from inventory.catalogue import shipped_catalogue
from inventory.choices import COMPONENT_OF_ROLE
from inventory.network.model import shipped_model


def parsed(name: str) -> ParsedFile:
    return parse_file(read_source(real_file(name)), shipped_catalogue(), dt.date.today())


def prior_thetas() -> None:
    years = sorted(shipped_model().prior_theta_by_year.value)
    groups: dict[str, list[float]] = defaultdict(list)
    for state in STATES_2022:
        for row in parsed(f"nbi/{state}.txt").bridges.values():
            if row.rating and row.rating.allows_for_damage and row.rating.theta is not None:
                groups[f"code {row.facts.design_code or 'unknown'}"].append(row.rating.theta)
                groups[f"from {max(y for y in years if y <= (row.facts.year_built or 0))}"].append(row.rating.theta)
    print("Lower quartile and median of the analysed load ratings")
    for name, thetas in sorted(groups.items()):
        print(f"  {name:18} {np.quantile(thetas, 0.25):.3f}  {np.median(thetas):.3f}  ({len(thetas)} bridges)")


def rating_shares() -> None:
    bridges, shares = parsed("nbi/OR22.txt").bridges, defaultdict(list)
    for key, survey in parsed("elements/2015OR_ElementData.xml").surveys.items():
        ratings = bridges[key].inspection.ratings if key in bridges else {}
        for element, quantities in survey.quantities.items():
            component = COMPONENT_OF_ROLE.get(shipped_catalogue()[survey.elements[element].type].role, "")
            if component in ratings:
                shares[ratings[component]].append(np.array(quantities) / sum(quantities))
    print("Mean shares in states 1-4 in 2015, by the component's rating in the 2022 file")
    for rating, rows in sorted(shares.items(), reverse=True):
        print(f"  {rating}  {np.mean(rows, axis=0).round(4).tolist()}  ({len(rows)} elements)")


def deterioration() -> None:
    """Staying probabilities that best explain one year's shares by the bridges' ages, past repairs included."""
    bridges, groups = parsed("nbi/OR22.txt").bridges, defaultdict(list)
    for key, survey in parsed("elements/2015OR_ElementData.xml").surveys.items():
        facts = bridges[key].facts if key in bridges else None
        age = 2015 - (facts.year_built or 2015) if facts and not facts.year_rebuilt else 0
        for element, quantities in survey.quantities.items():
            kind = shipped_catalogue()[survey.elements[element].type]
            if age > 0 and kind.role in COMPONENT_OF_ROLE:
                groups[kind.material].append([age, *(np.array(quantities) / sum(quantities))])

    def misfit(log_rates: Floats, rows: Floats) -> float:
        rates = np.exp(log_rates)
        forecast = powers(np.diag([*(1 - rates), 1]) + np.diag(rates, 1), 200)[rows[:, 0].astype(int), 0]
        return float(-(rows[:, 1:] * np.log(forecast + 1e-9)).sum())

    print("Yearly probability of staying in states 1-3, from Oregon's 2015 elements against age")
    for material, rows in sorted(groups.items()):
        fit = minimize(misfit, np.full(3, -5.0), args=(np.array(rows),), bounds=[(-12, -1)] * 3)
        print(f"  {material:12} {(1 - np.exp(fit.x)).round(4).tolist()}  ({len(rows)} elements)")


if __name__ == "__main__":
    use_django_without_database()
    prior_thetas()
    rating_shares()
    deterioration()
