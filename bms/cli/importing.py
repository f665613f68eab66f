"""bms import"""

import sys
from argparse import Namespace

from bms.cli.setup import check_writable, say, with_database, write_file
from core.tables.text import read_source


def run(options: Namespace) -> None:
    check_writable(options.report, options.files)
    sources = [read_source(path) for path in options.files]
    with_database()
    from exchange.services import import_files

    report = import_files(None, sources, element_date=options.element_date, preview=options.preview, progress=_show)
    for line in report.problem_lines():
        say(line)
    print(*report.file_lines(), sep="\n")
    touched = f"{report.bridges_added} added, {report.bridges_changed} changed"
    print(f"Bridges: {touched}, {report.bridges_unchanged} unchanged.")
    print(f"Inspections: {report.inspections_added} added, {report.inspections_corrected} corrected.")
    if options.preview:
        print("This was a preview. Nothing was stored.")
    if options.report:
        write_file(options.report, report.problems_as_csv())


def _show(share: float) -> None:
    if sys.stderr.isatty():
        print(f"{share:4.0%}" if share < 1 else "    ", end="\r", file=sys.stderr, flush=True)
