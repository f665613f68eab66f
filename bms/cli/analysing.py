"""bms analyse"""

import json
from argparse import Namespace

from assessment.cases import analyse_case
from bms.cli.setup import say, without_database
from core.documents import MAX_DOCUMENT_BYTES
from core.tables.text import read_source


def run(options: Namespace) -> None:
    without_database()
    result = analyse_case(read_source(options.case, MAX_DOCUMENT_BYTES), options.method)
    for warning in result["warnings"]:
        say(f"Warning: {warning}")
    if options.format == "json":
        print(json.dumps(result, indent=2, allow_nan=False))
        return
    if result["name"]:
        print(result["name"])
    print(f"Now, for one load event: beta = {result['beta']:.3f}, pf = {result['pf']:.4e}\n")
    print(f"{'year':>5}  {'annual pf':>11}  {'cumulative pf':>13}")
    years = len(result["cumulative_pf"])
    for year in sorted({1, years, *range(5, years, 5 if years <= 100 else 50)}):
        print(f"{year:5}  {result['annual_pf'][year - 1]:11.4e}  {result['cumulative_pf'][year - 1]:13.4e}")
    print("\nProbabilities are notional: they compare bridges and do not forecast collapse.")
