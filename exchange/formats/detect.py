"""Telling the formats apart by their content."""

import datetime as dt

from django.utils.translation import gettext as _

from core.errors import InputError
from core.tables.text import Source, decode, encoding_notes
from exchange.formats.element_xml import parse_element_xml
from exchange.formats.nbi import parse_nbi
from exchange.formats.records import ParsedFile
from inventory.catalogue import Catalogue


def parse_file(source: Source, catalogue: Catalogue, today: dt.date, element_date: dt.date | None = None) -> ParsedFile:
    """Raises ``InputError`` for a file of no known format, or with no usable row."""
    text = decode(source)
    parsed = parse_element_xml(source.name, text, catalogue, today, element_date) or parse_nbi(source.name, text, today)
    if parsed is None:
        raise InputError(
            _("%s: this is neither a delimited NBI file (with a STRUCTURE_NUMBER_008 column) nor FHWA element XML.")
            % source.name
        )
    if not parsed.bridges and not parsed.surveys:
        if not parsed.problems:
            raise InputError(_("%s: the file has a header and no rows.") % source.name)
        first = parsed.problems[0]
        place = {"file": source.name, "line": first.line, "reason": first.reason}
        raise InputError(_("%(file)s: no row can be used. Line %(line)d: %(reason)s.") % place)
    parsed.notes += encoding_notes(source)
    return parsed
