"""NBI files in the fixed-width record of FHWA (1995), Recording and Coding Guide, appendix E."""

import datetime as dt
import re
import statistics
from typing import Literal

from django.utils.translation import gettext as _

from exchange.formats.nbi import read_records
from exchange.formats.nbi_codes import TONNES_AT_FACTOR_ONE
from exchange.formats.records import ParsedFile

# Each item's first column, from 1, and its width.
PLACES = {
    "1": (1, 3), "8": (4, 15), "5A": (19, 1), "2": (28, 2), "3": (30, 3), "6A": (38, 24), "7": (63, 18), "9": (81, 25),
    "16": (130, 8), "17": (138, 9), "22": (153, 2), "27": (157, 4), "29": (165, 6), "30": (171, 4), "31": (175, 1),
    "32": (176, 4), "41": (199, 1), "43A": (202, 1), "43B": (203, 2), "44A": (205, 1), "44B": (206, 2), "45": (208, 3),
    "46": (211, 4), "48": (218, 5), "49": (223, 6), "52": (239, 4), "58": (259, 1), "59": (260, 1), "60": (261, 1),
    "62": (263, 1), "65": (268, 1), "66": (269, 3), "90": (287, 4), "106": (362, 4), "107": (366, 1), "113": (375, 1),
}  # fmt: skip
_IN_TENTHS = ("32", "48", "49", "52")
_BY_FACTOR = frozenset("678DEF")  # the methods for which a state submits 100 times the rating factor
_RECORD = re.compile(r"^[0-9]{2}[0-9 ].{15}[12A-Z].{137}[0-9 ]{14}.{100}", re.MULTILINE)
_SHORTEST, _LONGEST, _FHWA_COLUMNS = 290, 460, 391
_ENOUGH_RATINGS, _DIVIDE = 20, 220  # typical values are 110 as a factor and 360 as tenths of a tonne


def is_fixed_width(text: str) -> bool:
    return bool(_RECORD.search(text, 0, 5000))


def parse_fixed_nbi(
    name: str, text: str, today: dt.date, ratings: Literal["factor", "tonnes"] | None
) -> ParsedFile | None:
    """The file's bridges, or None if it is not of this form."""
    if not is_fixed_width(text):
        return None
    parsed, records = ParsedFile(name, _("NBI inventory, fixed width")), []
    completed_by_fhwa = False
    for line, record in enumerate(text.split("\n"), start=1):
        if not record.strip():
            continue
        parsed.rows_read += 1
        items = {item: record[start - 1 : start - 1 + width].strip() for item, (start, width) in PLACES.items()}
        # Editors trim trailing blanks, and a route under a structure has little else.
        if len(record.rstrip()) > _LONGEST or (len(record) < _SHORTEST and items["5A"] in ("", "1")):
            parsed.leave_out(
                line, items["8"], _("the record has %d characters, where 432 or 445 are usual") % len(record)
            )
            continue
        completed_by_fhwa |= bool(record[_FHWA_COLUMNS:].strip())
        records.append((line, items))
    factors = [int(items["66"]) for _line, items in records if items["65"] in _BY_FACTOR and _is_digits(items["66"])]
    if factors and not ratings:
        as_tonnes = statistics.median(factors) > _DIVIDE if len(factors) >= _ENOUGH_RATINGS else completed_by_fhwa
        ratings = "tonnes" if as_tonnes else "factor"
        reading = (
            _("tenths of a tonne, as FHWA publishes it")
            if as_tonnes
            else _("100 times the factor, as a state submits it")
        )
        parsed.notes.append(
            _("Item 66 under methods 6-8 and D-F is read as %s. If that is wrong, set the ratings option.") % reading
        )
    for _line, items in records:
        items |= {item: str(int(items[item]) / 10) for item in _IN_TENTHS if _is_digits(items[item])}
        if _is_digits(items["66"]):
            by_factor = ratings == "factor" and items["65"] in _BY_FACTOR and items["66"] != "999"
            # A high factor must stay under 99.9 tonnes, which is a code.
            tonnes = min(int(items["66"]) / 100 * TONNES_AT_FACTOR_ONE, 99.8) if by_factor else int(items["66"]) / 10
            items["66"] = f"{tonnes:.4f}"
    read_records(parsed, records, ",", today)
    return parsed


def _is_digits(text: str) -> bool:
    return text.isascii() and text.isdigit()
