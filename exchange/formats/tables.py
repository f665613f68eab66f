"""Tables of bridges or of elements: the template, this program's exports, InfoBridge's, and an owner's own."""

import datetime as dt
from collections.abc import Callable
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from django.utils.translation import gettext as _

from core.errors import InputError
from core.tables import cells, dates
from core.tables.reading import Table, heading_key, read_table
from core.tables.writing import unguarded
from exchange.formats import columns
from exchange.formats.options import Options
from exchange.formats.records import (
    BridgeKey,
    ParsedFile,
    RowError,
    UnrecognisedError,
    bad_value,
    structure_number,
    wrong_length,
)  # fmt: skip
from exchange.formats.states import state_of

MAX_ROWS = 10_000_000  # the national element file has about half as many
MAX_COLUMNS = 1000
_SAMPLE_ROWS = 4
_DATE_FIELDS = ("inspection_date", "theta_date")
_EMPTY = frozenset({"", "-", "–", "n/a", "#n/a", "na", "null"})
Value = TypeVar("Value")


class Outline(NamedTuple):
    """What a person needs in order to match a table's columns."""

    name: str
    headings: list[str]
    sample: list[list[str]]
    guess: dict[str, str]


def find_table(name: str, text: str) -> Table | None:
    """The header is the first line that names a structure number or, failing that, the first well-filled one."""
    table = read_table(text, lambda keys: sum(map(bool, keys)) > 1 and any(map(_means_number, keys))) or read_table(
        text, lambda keys: sum(bool(key) and not key.isdigit() for key in keys) >= max(3, 0.6 * len(keys))
    )
    if table and (len(table.header) > MAX_COLUMNS or text.count("\n") > MAX_ROWS):
        limits = {"file": name, "rows": f"{MAX_ROWS:,}", "columns": f"{MAX_COLUMNS:,}"}
        raise InputError(_("%(file)s: a table can have up to %(rows)s rows and %(columns)s columns.") % limits)
    if table:  # a heading must name one column
        for index, heading in enumerate(table.headings):
            if heading and heading in table.headings[:index]:
                table.headings[index] = f"{heading} #{index + 1}"
    return table


def _means_number(key: str) -> bool:
    return key == "8STRUCTURENUMBER" or columns.meaning_of(key) == "number"


def outline(name: str, table: Table) -> Outline | None:
    """None where the headings are known, and need no matching."""
    if columns.is_own(table.headings) or columns.is_infobridge(table.headings):
        return None
    sample = [[cell[:60] for cell in row] for _line, row in islice(table.rows, _SAMPLE_ROWS)]
    return Outline(name, table.headings, sample, columns.guess(table.headings))


class Matched:
    """A table whose columns have their meanings."""

    def __init__(self, parsed: ParsedFile, table: Table, options: Options, today: dt.date) -> None:
        self.parsed, self.options, self.today, self.delimiter = parsed, options, today, table.delimiter
        self.federal = columns.is_infobridge(table.headings)
        self.headings = _matching(parsed, table, options)
        self.records: list[tuple[int, dict[str, str]]] = []
        places = {name: table.headings.index(heading) for name, heading in self.headings.items()}
        clean = cells.text if self.federal else unguarded
        empty = {""} if columns.is_own(table.headings) else _EMPTY
        for line, row in table.rows:
            parsed.rows_read += 1
            if len(row) != len(table.header):
                parsed.leave_out(line, "".join(row[places["number"] :][:1]), wrong_length(row, table.header))
                continue
            values = {name: clean(row[index].strip()) for name, index in places.items()}
            self.records.append((line, {name: cell for name, cell in values.items() if cell.lower() not in empty}))
        self.orders = {name: self._order(name) for name in _DATE_FIELDS if name in places}

    def each_row(self, add: Callable[["Record"], None]) -> None:
        for line, values in self.records:
            try:
                add(Record(self, line, values))
            except RowError as error:
                self.parsed.leave_out(line, values.get("number", ""), str(error))

    def in_feet(self, name: str) -> bool:
        unit = columns.unit_in(self.headings[name]) or ("ft" if self.federal else self.options.units)
        if unit is None:
            place = {"file": self.parsed.name, "column": self.headings[name]}
            raise InputError(
                _(
                    "%(file)s: column '%(column)s' does not say metres or feet. "
                    "Choose the units, or give --units m or ft."
                )
                % place
            )
        return unit == "ft"

    def _order(self, name: str) -> dates.Order:
        try:
            known = "mdy" if self.federal else self.options.dates
            return known or dates.order_of((line, values[name]) for line, values in self.records if name in values)
        except dates.AmbiguousDateError as error:
            place = {"file": self.parsed.name, "line": error.line, "column": self.headings[name], "value": error.value}
            raise InputError(
                _(
                    "%(file)s, line %(line)d, column '%(column)s': '%(value)s' could have the day or the month "
                    "first, and the other rows do not settle it. "
                    "Choose the order of dates, or give --dates dmy or mdy."
                )
                % place
            ) from None


class Record:
    """One row. It gathers the faults of all its cells, so that they can be mended in one go."""

    def __init__(self, table: Matched, line: int, values: dict[str, str]) -> None:
        self.table, self.line, self.values = table, line, values
        self._faults: list[str] = []

    def read(self, name: str, parse: Callable[[str], Value]) -> Value | None:
        try:
            return parse(self.values[name]) if name in self.values else None
        except ValueError as error:
            self.fault(name, error)
            return None

    def fault(self, name: str, cause: object) -> None:
        column = _("column '%s'") % self.table.headings.get(name, name)
        self._faults.append(str(bad_value(column, self.values.get(name, ""), cause)))

    def check(self) -> None:
        if self._faults:
            raise RowError("; ".join(self._faults))

    def key(self) -> BridgeKey:
        state = self.read("state_code", state_of)
        register = state.code if state else self.text("register", 20) or self.table.options.register_name
        return register, structure_number(self.values.get("number", ""))

    def text(self, name: str, longest: int) -> str | None:
        value = self.read(name, cells.words)
        if value and len(value) > longest:
            self.fault(name, _("is longer than %d characters") % longest)
        return value

    def number(self, name: str, low: float, high: float, *, whole: bool = False) -> Any:
        value = self.read(
            name, lambda cell: cells.number(cell, delimiter=self.table.delimiter, whole=whole, small=high < 1000)
        )
        if value is not None and not low <= value <= high:
            self.fault(name, _("is not between %(low)g and %(high)g") % {"low": low, "high": high})
        return int(value) if whole and value is not None else value

    def date(self, name: str) -> dt.date | None:
        value = self.read(name, lambda cell: dates.date(cell, self.table.orders[name], self.table.today))
        if value and not dt.date(1900, 1, 1) <= value <= self.table.today:
            self.fault(name, _("is in the future, or before 1900"))
        return value

    @property
    def year_only(self) -> bool:
        return len(self.values.get("inspection_date", "")) == 4

    @property
    def evidence(self) -> str:
        return f"{self.table.parsed.name}, line {self.line}"


def _matching(parsed: ParsedFile, table: Table, options: Options) -> dict[str, str]:
    keys = {heading_key(heading): heading for heading in table.headings if heading}
    chosen = options.tables.get(parsed.name)
    matched = columns.guess(table.headings) if chosen is None else {}
    for name, heading in (options.columns if chosen is None else chosen).items():
        if name not in columns.FIELDS:
            raise InputError(
                _("There is no field '%(name)s'. The fields are: %(all)s.")
                % {"name": name, "all": ", ".join(columns.FIELDS)}
            )
        found = heading if heading in table.headings else keys.get(heading_key(heading))
        if heading and not found:
            raise InputError(_("%(file)s: there is no column '%(column)s'.") % {"file": parsed.name, "column": heading})
        matched = {other: taken for other, taken in matched.items() if other != name and taken != found}
        matched |= {name: found} if heading and found else {}
    if "number" not in matched:
        raise UnrecognisedError(
            _("%s: no column is matched to the structure number. Match one, or give --column number=HEADING.")
            % parsed.name
        )
    if not columns.is_own(table.headings):
        parsed.notes.append(
            _("Columns read: %s.") % "; ".join(f"{heading} as {name}" for name, heading in matched.items())
        )
        if unused := [heading for heading in table.headings if heading and heading not in matched.values()]:
            parsed.notes.append(_("Not used: %s.") % "; ".join(unused))
    return matched
