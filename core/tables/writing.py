"""CSV and Excel files in which users' text stays text."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

Cell = str | int | float | bool | None
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(header)
    writer.writerows([_csv_cell(cell) for cell in row] for row in rows)
    return output.getvalue()


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def to_xlsx(
    title: str,
    header: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    *,
    number_formats: Mapping[str, str] | None = None,
    notes: Sequence[str] = (),
) -> bytes:
    """A workbook with the table on one sheet and any notes on a second."""
    import xlsxwriter

    output = io.BytesIO()
    options = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(output, options) as book:
        sheet = book.add_worksheet(title)
        for column, name in enumerate(header):
            style = book.add_format({"num_format": (number_formats or {}).get(name, "General")})
            sheet.set_column(column, column, max(len(name) + 4, 14), style)
        sheet.write_row(0, 0, header, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        last = 0
        for last, row in enumerate(rows, start=1):
            for column, cell in enumerate(row):
                # write() reads text in braces as an array formula, whatever the options say.
                (sheet.write_string if isinstance(cell, str) else sheet.write)(last, column, cell)
        sheet.autofilter(0, 0, last, len(header) - 1)
        if notes:
            about = book.add_worksheet("Notes")
            about.set_column(0, 0, 120, book.add_format({"text_wrap": True}))
            for line, note in enumerate(notes):
                about.write_string(line, 0, note)
    return output.getvalue()
