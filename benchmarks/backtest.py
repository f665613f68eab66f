"""Fit on Maryland's 2007 and 2017 files, forecast each component's rating in 2022, and score the forecasts.

The Brier score is summed over seven classes (9 to 4, and 3 or less), so it runs from 0 to 2, and lower is better.

Usage: python -m benchmarks.backtest
"""

import datetime as dt
from collections import defaultdict

import numpy as np

from assessment.records import Dossier
from benchmarks.common import real_file, use_django_without_database
from core.tables.text import read_source
from engine.arrays import Floats
from engine.lifecycle.markov import decay, median_years
from engine.planning.fitting import fit_states, over, rates_like
from exchange.formats.detect import parse_file
from exchange.merge import bridge_keys, merge
from inspections.condition import DAYS_A_YEAR
from inventory.catalogue import shipped_catalogue
from inventory.network.model import shipped_model
from planning.history import Evidence, default_ratings, rating_history, spells
from planning.outlook import RATING_STATES, state_of

CALIBRATED = "calibrated, with repairs and scatter"


def network(*names: str) -> dict[str, Dossier]:
    catalogue = shipped_catalogue()
    files = [parse_file(read_source(real_file(f"nbi/{name}.txt")), catalogue, dt.date.today()) for name in names]
    return {key[1]: dossier for key in bridge_keys(files) if (dossier := merge(key, None, files, catalogue))}


def scores() -> dict[str, Floats]:
    """Each forecast's score on each component. The 2022 file is read apart, so that nothing of it reaches a fit."""
    known, later, found = network("MD07", "MD17"), network("MD22"), defaultdict(list)
    maryland, alaska = (Evidence(one.values(), shipped_catalogue()) for one in (known, network("AK19", "AK22")))
    for component, histories in maryland.by_component.items():
        chain = fit_states(histories, default_ratings(component)).chain
        elsewhere = fit_states(alaska.by_component[component], 0.5 ** (1 / np.full(RATING_STATES - 1, 15))).chain
        rates = {"calibrated rates alone": chain.staying, "shipped defaults": default_ratings(component)}
        rates["rates fitted to Alaska alone"] = elsewhere.staying
        for number in known.keys() & later.keys():
            spell, (now,) = next(spells(known[number]), []), later[number].inspections.values()
            rated = [item for item in spell if component in item.ratings]
            if not rated or component not in now.ratings or rated[-1].date.year < 2013 or now.date <= rated[-1].date:
                continue
            if (later[number].facts.year_built or 0) > rated[-1].date.year:  # another bridge now has the number
                continue
            history, years = rating_history(spell, component), (now.date - rated[-1].date).days / DAYS_A_YEAR
            last, truth = history[0][-1], np.eye(RATING_STATES)[state_of(now.ratings[component])]
            forecasts = {name: over(decay(staying), np.array([years]))[0, last] for name, staying in rates.items()}
            forecasts |= {CALIBRATED: chain.forecast(history, years), "nothing changes": np.eye(RATING_STATES)[last]}
            found["bridge"].append(hash(number))
            for name, forecast in forecasts.items():
                found[name].append(np.square(forecast - truth).sum())
    return {name: np.array(values) for name, values in found.items()}


def behind_the_defaults() -> None:
    evidence = Evidence([*network("MD07", "MD17").values(), *network("AK19", "AK22").values()], shipped_catalogue())
    rough = 0.5 ** (1 / np.array([3, 8, 15, 20, 20, 20]))
    for component, histories in evidence.by_component.items():
        print(f"  {component:15}{median_years(fit_states(histories, rough).chain.staying).round(1).tolist()}")
    shares = np.array([shipped_model().rating_shares[9 - state].value for state in range(RATING_STATES)])
    for family in ("concrete", "prestressed", "steel", "timber"):
        fit, prior = fit_states(evidence.by_family[family], rough), shipped_model().deterioration.value[family][4]
        implied = rates_like(fit.chain.staying, shares, fit.chain.start, np.array(prior), fit.pairs)
        print(f"  {family:15}{implied.round(4)}")


if __name__ == "__main__":
    use_django_without_database()
    results = scores()
    bridges = np.unique(results.pop("bridge"), return_inverse=True)[1]
    print(f"{len(bridges):,} components of {bridges.max() + 1:,} bridges")
    for name, values in sorted(results.items(), key=lambda item: item[1].mean()):
        worse = values - results[CALIBRATED]
        error = np.sqrt(np.square(np.bincount(bridges, worse - worse.mean())).sum()) / len(values)  # by bridge
        print(f"  {name:38}{values.mean():.4f}  worse by {worse.mean():.4f} ± {error:.4f}")
    print("Median years in each rating, and the element rates that they imply, from Maryland and Alaska together")
    behind_the_defaults()
