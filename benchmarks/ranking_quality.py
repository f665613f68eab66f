"""How the ranking of each real file sits with the federal condition classes, which never enter α.

Usage: python -m benchmarks.ranking_quality [FILE...]
"""

import datetime as dt
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.common import STATES_2022, real_file, use_django_without_database
from core.tables.text import read_source
from exchange.formats.detect import parse_file
from exchange.merge import bridge_keys, merge
from inventory.catalogue import shipped_catalogue
from inventory.network.model import shipped_model
from prioritization.analysis import analyse
from prioritization.listing import ranked

DATE = dt.date(2026, 12, 21)  # fixed, so that the figures can be repeated


class Quality(NamedTuple):
    bridges: int
    poor_above_others: float  # over all pairs of a Poor bridge and another
    good_in_top_tenth: float
    repairs: int
    replacements: int


def quality_of(paths: Sequence[Path]) -> Quality:
    catalogue = shipped_catalogue()
    files = [parse_file(read_source(path), catalogue, DATE) for path in paths]
    dossiers = [dossier for key in bridge_keys(files) if (dossier := merge(key, None, files, catalogue))]
    outcomes = analyse(dossiers, shipped_model(), catalogue, DATE).outcomes
    lines = ranked(zip((dossier.facts for dossier in dossiers), outcomes, strict=True), None)
    rows = {key: row for file in files for key, row in file.bridges.items()}
    lowest = np.array([min(rows[line.facts[:2]].inspection.ratings.values(), default=5) for line in lines])
    poor, actions = lowest <= 4, [outcome.action for outcome in outcomes]
    return Quality(
        len(lines),
        float(np.cumsum(poor)[~poor].mean() / poor.sum()),
        float(np.mean(lowest[: len(lines) // 10] >= 7)),
        actions.count("repair"),
        actions.count("replace"),
    )


if __name__ == "__main__":
    use_django_without_database()
    sets = [[Path(name) for name in sys.argv[1:]]]
    if not sys.argv[1:]:
        sets = [[real_file(f"nbi/{state}.txt")] for state in STATES_2022]
        sets.append([real_file("nbi/OR22.txt"), real_file("elements/2015OR_ElementData.xml")])
        sets.append([real_file("nbi_layouts/nbi_2025.txt")])
    for paths in sets:
        result = quality_of(paths)
        print(
            f"| {' + '.join(path.name for path in paths)} | {result.bridges:,} | {result.poor_above_others:.1%} "
            f"| {result.good_in_top_tenth:.1%} | {result.repairs:,} | {result.replacements:,} |"
        )
