"""FHWA element files: one FHWAED record for each element of each bridge, in feet, with no date."""

import datetime as dt
import io
import re
from collections.abc import Callable
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, InputSource, Locator

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser
from django.utils.translation import gettext as _

from core.errors import InputError
from core.tables import cells
from exchange.formats.records import (
    FROM_FEET,
    ParsedFile,
    RowError,
    Survey,
    UnrecognisedError,
    bad_value,
    element_code,
    structure_number,
)
from exchange.formats.states import state_of
from inventory.catalogue import Catalogue
from inventory.derive import Measured
from inventory.records import element_key

_RECORD = "FHWAED"
_MAX_DEPTH = 20
_FIRST_YEAR = 2010  # the element manual is no older


def parse_element_xml(
    name: str, text: str, catalogue: Catalogue, today: dt.date, date: dt.date | None = None
) -> ParsedFile | None:
    """The file's surveys, or None if it is not XML. Without ``date``, the year in the file's name serves."""
    if not text.lstrip().startswith("<"):
        return None
    parsed = ParsedFile(name, _("FHWA element data"))
    estimated = date is None
    if date is None:
        date = _date_in_name(name, today)
        parsed.notes.append(
            _("The file holds no date, so %s is assumed from its name.") % date
            if date
            else _("Neither the file nor its name holds a date, so that of each bridge's latest ratings is assumed.")
        )

    def add(line: int, record: dict[str, str]) -> None:
        parsed.rows_read += 1
        try:
            add_record(parsed, line, record, catalogue, Survey(name, date, estimated))
        except RowError as error:
            parsed.leave_out(line, record.get("STRUCNUM", ""), str(error))

    _read_records(name, text, add)
    if not parsed.rows_read:
        raise UnrecognisedError(_("%s: this XML file has no FHWAED records, so it is not an FHWA element file.") % name)
    return parsed


def _date_in_name(name: str, today: dt.date) -> dt.date | None:
    years = {int(year) for year in re.findall(r"(?<![0-9])20[0-9]{2}(?![0-9])", name)}
    years = {year for year in years if _FIRST_YEAR <= year <= today.year}
    return dt.date(min(years), 1, 1) if years else None


def add_record(parsed: ParsedFile, line: int, record: dict[str, str], catalogue: Catalogue, empty: Survey) -> None:
    try:
        state = state_of(record.get("STATE", ""))
    except ValueError as error:
        raise bad_value("STATE", record.get("STATE", ""), error) from None
    number = structure_number(record.get("STRUCNUM", ""))
    code = _element_code(record, "EN", catalogue)
    parent = _element_code(record, "EPN", catalogue) if record.get("EPN", "").strip("0") else None
    quantities = [_quantity(record, f"CS{state_number}") or 0 for state_number in (1, 2, 3, 4)]
    total, stated = sum(quantities), _quantity(record, "TOTALQTY")
    if total == 0:
        raise RowError(_("no quantity is given in any condition state"))
    key = element_key(code, parent)
    survey = parsed.surveys.setdefault((state.code, number), empty)
    if key in survey.lines:
        raise RowError(_("repeats the element on line %d") % survey.lines[key])
    if stated is not None and abs(stated - total) > 1e-6 * total:
        # Leaving the row out would hide the damage that it reports.
        reason = _("the states do not add up to TOTALQTY; their own sum is used")
        parsed.warn(line, number, reason)
    factor = FROM_FEET[catalogue[code].unit]
    survey.lines[key] = line
    survey.quantities[key] = tuple(round(quantity * factor, 8) for quantity in quantities)
    survey.elements[key] = Measured(code, parent, sum(survey.quantities[key]))


def _element_code(record: dict[str, str], tag: str, catalogue: Catalogue) -> str:
    number = _quantity(record, tag)
    if number is None or not number.is_integer():
        raise bad_value(tag, record.get(tag, ""), _("is not an element number"))
    try:
        return element_code(int(number), catalogue, has_parent=tag == "EN" and bool(record.get("EPN")))
    except ValueError as error:
        raise bad_value(tag, record[tag], error) from None


def _quantity(record: dict[str, str], tag: str) -> float | None:
    try:
        value = cells.number(record.get(tag, ""))
    except ValueError as error:
        raise bad_value(tag, record[tag], error) from None
    if value is not None and not (value == 0 or 1e-3 <= value <= 1e9):
        raise bad_value(tag, record[tag], _("is negative or out of range"))
    return value


class _Records(ContentHandler):
    """Hands each record's fields, as tags or as attributes, to a function. Case and namespaces do not matter."""

    def __init__(self, add: Callable[[int, dict[str, str]], None], locator: Locator) -> None:
        super().__init__()
        self._add, self._place = add, locator
        self._record: dict[str, str] = {}
        self._text: list[str] = []
        self._line = self._depth = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise SAXParseException(_("tags are nested too deeply"), None, self._place)
        self._text = []
        if _tag(name) == _RECORD:
            self._line = self._place.getLineNumber() or 0
            self._record = {_tag(key): value.strip() for key, value in attrs.items()}

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        self._depth -= 1
        if _tag(name) == _RECORD:
            self._add(self._line, self._record)
        else:
            self._record[_tag(name)] = "".join(self._text).strip()


def _tag(name: str) -> str:
    return name.rpartition(":")[2].upper()


def _read_records(name: str, text: str, add: Callable[[int, dict[str, str]], None]) -> None:
    parser = create_parser()
    parser.setContentHandler(_Records(add, parser))
    source = InputSource()
    # The text is already decoded, so what the declaration says of its encoding no longer holds.
    source.setCharacterStream(io.StringIO(re.sub(r"<\?xml[^>\n]*\?>", "", text, count=1)))
    try:
        parser.parse(source)
    except SAXParseException as error:
        place = {"file": name, "line": error.getLineNumber(), "cause": error.getMessage()}
        raise InputError(_("%(file)s, line %(line)s: the XML is damaged or cut short (%(cause)s).") % place) from error
    except DefusedXmlException as error:
        raise InputError(_("%s: XML that declares entities is not accepted.") % name) from error
