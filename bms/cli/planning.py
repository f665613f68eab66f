"""bms plan"""

import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any, TextIO

from bms.cli.ranking import amount_of, network_of
from bms.cli.setup import say, write_file
from core.errors import InputError
from core.figures import percent
from core.tables.writing import to_csv
from planning.choices import Work
from planning.options import MAX_YEARS, Options
from planning.solving import Brief, Plan, Ruling, solve
from planning.stock import Stock
from prioritization.listing import notional_note

_COLUMNS = (
    *("year", "bridge_id", "register", "name", "district", "action", "cost", "currency", "risk_removed"),
    *("beta_min", "beta_after", "rank", "capacity_estimated", "origin"),
)


def run(options: Namespace) -> None:
    if not 1 <= options.years <= MAX_YEARS:
        raise InputError(f"--years: a programme can run for 1 to {MAX_YEARS} years.")
    chunks, catalogue, model, model_name, date, budget = network_of(options)
    minimums = {}
    for text in options.district_minimum:
        district, _sign, amount = text.rpartition("=")
        if not district:
            raise InputError(f"--district-minimum {text}: write it as DISTRICT=AMOUNT.")
        minimums[district] = amount_of("--district-minimum", amount)
    if options.fix_by is not None and options.fix_by < 1:
        raise InputError("--fix-by: years count from 1.")
    stock = Stock(chunks, model, catalogue, date)
    rulings = list(_rulings(stock, options))
    if len({ruling.row for ruling in rulings}) < len(rulings):
        raise InputError("A bridge is named twice in --commit and --exclude.")
    actions = options.action or Work.values
    brief = Brief([budget or 0] * options.years, options.aim, actions, options.fix_by, minimums, rulings)
    output = _own_output()
    plan = solve(Options(stock, options.years), brief)
    summary, works = plan.summary(), list(_works(plan))
    if options.format == "json":
        document = {**summary, "currency": model.currency.value, "works": works, "outlook": plan.outlook()}
        content = json.dumps(document, indent=1, allow_nan=False) + "\n"
    else:
        content = (
            to_csv(_COLUMNS, (list(work.values()) for work in works)) if options.format == "csv" else _table(works)
        )
    if options.output:
        write_file(options.output, content)
    else:
        output.write(content)
        output.flush()
    shares = {key: percent(value / (summary["risk"] or 1)) for key, value in summary.items() if "removed" in key}
    say(f"Planned {len(stock):,} bridges with {model_name}, aged to {date}.")
    spent = f"{model.currency.value} {summary['cost']:,.0f}"
    say(f"{len(works):,} works for {spent} remove {shares['risk_removed']} of the risk.")
    if options.aim == "poor_area":
        poor = plan.outlook()["poor"]
        say(f"Its aim is the Poor share of deck area, which goes from {percent(poor[0])} to {percent(poor[-1])}.")
    say(f"The proven gap to the best programme for its aim is {summary['gap']:.2%}.")
    say(f"Going down the ranking, which has no strengthening, removes {shares['risk_removed_by_rank']}.")
    say(f"Taking the worst condition first removes {shares['risk_removed_worst_first']}.")
    say(notional_note())


def _own_output() -> TextIO:
    """HiGHS now and then prints a line of its own, which must not get into the results."""
    sys.stdout.flush()
    output = os.fdopen(os.dup(1), "w", encoding="utf-8", errors="replace")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    return output


def _rulings(stock: Stock, options: Namespace) -> Iterator[Ruling]:
    def row_of(number: str) -> int:
        rows = list(stock.rows_called(number.strip()))
        if len(rows) != 1:
            cause = "several bridges have this number; put the register and a space before it"
            raise InputError(f"{number}: {cause if rows else 'no bridge has this number'}.")
        return rows[0]

    yield from (Ruling(row_of(number)) for number in options.exclude)
    for text in options.commit:
        parts = re.fullmatch(rf"(.+)=({'|'.join(Work.values)}):([1-9][0-9]?)(?::(.+))?", text)
        if not parts:
            raise InputError(
                f"--commit {text}: write it as BRIDGE=ACTION:YEAR[:COST], such as 00123=repair:2 for year 2."
            )
        yield Ruling(row_of(parts[1]), parts[2], int(parts[3]), amount_of("--commit", parts[4]) if parts[4] else None)


def _works(plan: Plan) -> Iterator[dict[str, Any]]:
    stock = plan.options.stock
    for line in plan.lines():
        facts, outcome = stock.facts[line.row], stock.outcomes[line.row]
        own = {"bridge_id": facts.number, "name": stock.title(line.row), "rank": int(stock.ranks[line.row])}
        values = {
            **facts._asdict(),
            **outcome._asdict(),
            **line._asdict(),
            **own,
            "currency": stock.model.currency.value,
        }
        yield {name: values[name] for name in _COLUMNS}


def _table(works: list[dict[str, Any]]) -> str:
    width = max((len(work["register"]) + len(work["bridge_id"]) + 1 for work in works), default=6)
    rows = [
        f"year  {'bridge':{width}}  {'action':10}  {'cost':>13}  {'risk removed':>12}  {'beta':>5}  {'after':>5}  rank"
    ]
    rows += [
        f"{work['year']:4}  {work['register'] + ' ' + work['bridge_id']:{width}}  {work['action']:10}  "
        f"{work['cost']:13,.0f}  {work['risk_removed']:12.2e}  {work['beta_min']:5.2f}  {work['beta_after']:5.2f}  "
        f"{work['rank']:4}{'' if work['origin'] == 'real' else '  ' + work['origin']}"
        for work in works
    ]
    return "\n".join(rows) + "\n"
