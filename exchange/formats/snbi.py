"""Bridges in the JSON form of FHWA (2022), Specifications for the National Bridge Inventory. Lengths are in feet.

A problem's line is the bridge's place in the file's list.
"""

import datetime as dt
import json
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from assessment.records import RatingRecord
from core.errors import InputError
from core.tables import cells, dates
from exchange.formats.element_xml import add_record
from exchange.formats.nbi import keep_latest
from exchange.formats.records import (
    FROM_FEET,
    InventoryRow,
    ParsedFile,
    RowError,
    Survey,
    UnrecognisedError,
    bad_value,
    digest_of,
    structure_number,
)  # fmt: skip
from exchange.formats.states import state_of
from inspections.records import InspectionRecord, Source
from inventory.catalogue import Catalogue
from inventory.choices import Form, Material, Status
from inventory.records import Facts

# By the whole code, and otherwise by its first letter.
_FORMS = {"A": Form.ARCH, "B": Form.BOX, "F": Form.FRAME, "G": Form.BEAM, "L": Form.CABLE, "M": Form.MOVABLE}
_FORMS |= {"P": Form.CULVERT, "S": Form.SLAB, "T": Form.TRUSS}
_MATERIALS = {"C": Material.CONCRETE, "S": Material.STEEL, "T": Material.TIMBER, "M": Material.MASONRY}
_MATERIALS |= dict.fromkeys(("C03", "C04", "C05"), Material.PRESTRESSED)
_RESTRICTIONS = {"O": Status.OPEN, "A": Status.POSTING_ADVISED, **dict.fromkeys("PRDM", Status.POSTED)}
_STATUSES = {"N": Status.NOT_YET_OPEN, "C": Status.CLOSED, "T": Status.SHORED, "S": Status.SHORED}
_STATUSES |= {f"P{letter}": status for letter, status in _RESTRICTIONS.items()}
_OWNERS = {
    "S": "State agency",
    "L": "Local agency",
    "F": "Federal agency",
    "T": "Transit agency",
    "P": "Private",
    "R": "Railroad",
}
_ANALYSED = ("LFR", "ASR", "LRFR", "LT")
_ROUTINE = ("1", "2")  # initial and routine inspections
_ELEMENT_ITEMS = {"EN": "BE01", "EPN": "BE02", "TOTALQTY": "BE03", **{f"CS{n}": f"BCS0{n}" for n in (1, 2, 3, 4)}}


def is_json(text: str) -> bool:
    return text[:200].lstrip().removeprefix("[").lstrip().startswith(("{", "["))


def parse_snbi(name: str, text: str, catalogue: Catalogue, today: dt.date) -> ParsedFile | None:
    """The file's bridges, or None if it is not JSON."""
    if not is_json(text):
        return None
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        place = {"file": name, "line": error.lineno, "cause": error.msg}
        raise InputError(_("%(file)s, line %(line)d: the JSON is damaged or cut short (%(cause)s).") % place) from error
    except (RecursionError, ValueError) as error:
        raise InputError(_("%s: the JSON is nested too deeply, or holds an enormous number.") % name) from error
    bridges = [_Items(item) for item in (document if isinstance(document, list) else [document])]
    if not any(bridge.text("BID01") for bridge in bridges):
        raise UnrecognisedError(_("%s: this JSON has no item BID01, so it is not an SNBI file.") % name)
    parsed, elements = ParsedFile(name, _("SNBI inventory"), rows_read=len(bridges)), {}
    for line, bridge in enumerate(bridges, start=1):
        try:
            keep_latest(parsed, _row(parsed, line, bridge, today))
            elements[line] = bridge
        except RowError as error:
            parsed.leave_out(line, bridge.text("BID01"), str(error))
    for (_register, number), row in parsed.bridges.items():
        for element in elements[row.line].children("Elements"):
            parsed.rows_read += 1
            record = {tag: element.text(item) for tag, item in _ELEMENT_ITEMS.items()}
            record |= {"STATE": elements[row.line].text("BL01"), "STRUCNUM": number}
            try:
                add_record(parsed, row.line, record, catalogue, Survey(name, row.inspection.date, False))
            except RowError as error:
                parsed.leave_out(row.line, number, str(error))
    return parsed


class _Items:
    """An object's items, whether written BID01, B.ID.01 or bid01."""

    def __init__(self, items: object) -> None:
        pairs = items.items() if isinstance(items, dict) else ()
        self._items: dict[str, Any] = {key.replace(".", "").strip().upper(): value for key, value in pairs}

    def text(self, item: str) -> str:
        value = self._items.get(item)
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        return "" if value is None else cells.words(str(value).encode(errors="replace").decode())[:200]

    def children(self, name: str) -> list["_Items"]:
        found = self._items.get(name.upper())
        return [_Items(item) for item in (found if isinstance(found, list) else [found] if found else [])]

    def number(self, item: str, low: float, high: float) -> float | None:
        try:
            value = cells.number(self.text(item))
        except ValueError as error:
            raise bad_value(item, self.text(item), error) from None
        if value is not None and not low <= value <= high:
            raise bad_value(
                item, self.text(item), _("is not between %(low)g and %(high)g") % {"low": low, "high": high}
            )
        return value

    def whole(self, item: str, high: int) -> int | None:
        value = self.number(item, 0, high)
        return None if value is None else int(value)

    def metres(self, item: str, most_feet: float) -> float | None:
        return round((self.number(item, 0, most_feet) or 0) * FROM_FEET["m"], 2) or None

    def date(self, item: str, today: dt.date) -> dt.date | None:
        try:
            value = dates.date(self.text(item), "mdy", today) if self.text(item) else None
        except ValueError as error:
            raise bad_value(item, self.text(item), error) from None
        if value and value > today:
            raise bad_value(item, self.text(item), _("is in the future"))
        return value

    def coded(self, item: str, meanings: Mapping[str, Any], otherwise: str) -> str:
        code = self.text(item).upper()
        return str(meanings.get(code) or meanings.get(code[:1], otherwise))


def _row(parsed: ParsedFile, line: int, bridge: _Items, today: dt.date) -> InventoryRow:
    facts, evidence = _facts(bridge, today), f"{parsed.name}, bridge {line}"
    events = [(item.text("BIE01") in _ROUTINE, item.date("BIE02", today)) for item in bridge.children("Inspections")]
    if not any(date for _routine, date in events):
        raise RowError(_("no inspection has a date (BIE02)"))
    date = max((routine, date) for routine, date in events if date)[1]
    deck, superstructure, substructure, culvert = ratings = [
        None if bridge.text(item).upper() in ("", "N") else bridge.whole(item, 9)
        for item in ("BC01", "BC02", "BC03", "BC04")
    ]
    rating, key = None, f"{Source.NBI.value}-{date}"
    if (theta := bridge.number("BLR05", 0, 100)) is not None:
        method, buried = bridge.text("BLR04").upper(), theta >= 99.99
        analysed = method in _ANALYSED and not buried
        rated = bridge.date("BLR03", today) or date
        rating = RatingRecord(
            key, None, rated, 1.0 if buried else min(theta, 20), None, None, analysed, buried, method[:20], evidence
        )
    if facts.latitude is None:
        parsed.warn(line, facts.number, _("no usable position (BL05 and BL06); the bridge is kept, off the map"))
    inspection = InspectionRecord(
        key,
        date,
        Source.NBI.value,
        False,
        deck,
        superstructure,
        substructure,
        culvert,
        evidence,
        None,
        digest_of(facts, ratings, rating),
    )
    return InventoryRow(line, facts, inspection, rating)


def _facts(bridge: _Items, today: dt.date) -> Facts:
    try:
        state = state_of(bridge.text("BL01"))
    except ValueError as error:
        raise bad_value("BL01", bridge.text("BL01"), error) from None
    try:
        position = state.position(abs(bridge.number("BL05", -90, 90) or 0), abs(bridge.number("BL06", -180, 180) or 0))
    except RowError:
        position = None
    features = bridge.children("Features")
    carried = [
        item for item in features if item.text("BF02").upper() == "C" and item.text("BF01").upper().startswith("H")
    ]
    counts = [count for item in carried if (count := item.whole("BH09", 999_999)) is not None]
    postings = sorted(bridge.children("PostingStatuses"), key=lambda item: item.date("BPS02", today) or dt.date.min)
    return Facts(
        register=state.code,
        number=structure_number(bridge.text("BID01")),
        name=bridge.text("BID02"),
        road=", ".join(item.text("BF03") for item in carried)[:200],
        crosses=", ".join(item.text("BF03") for item in features if item.text("BF02").upper() == "B")[:200],
        location=bridge.text("BL11"),
        district=bridge.text("BL04")[:20] and bridge.text("BL04")[:20].zfill(2),
        county=bridge.text("BL02")[:20] and bridge.text("BL02")[:20].zfill(3),
        owner=bridge.coded("BCL01", _OWNERS, ""),
        latitude=position[0] if position else None,
        longitude=position[1] if position else None,
        year_built=bridge.whole("BW01", today.year + 5) or None,
        design_code={"HS20M": "HS20+Mod"}.get(bridge.text("BLR01"), bridge.text("BLR01")[:40]),
        length_m=bridge.metres("BG02", 300_000),
        max_span_m=bridge.metres("BG03", 30_000),
        width_m=bridge.metres("BG05", 3000) or bridge.metres("BG09", 3000),
        daily_traffic=min(sum(counts), 999_999) if counts else None,
        traffic_year=(carried[0].whole("BH11", today.year + 5) or None) if carried else None,
        status=postings[-1].coded("BPS01", _STATUSES, Status.OPEN) if postings else Status.OPEN.value,
        scour_critical=bridge.text("BAP03").upper() in ("C", "D") or bridge.text("BC11") in ("0", "1", "2", "3"),
        **_spans(bridge),
    )


def _spans(bridge: _Items) -> dict[str, Any]:
    """The commonest kind of main span is the main one, and all other spans count as approaches."""
    kinds: dict[tuple[bool, str, str], int] = {}
    decks = []
    for item in bridge.children("SpanSets"):
        role = item.text("BSP01").upper()[:1]
        if role not in ("W", "V"):  # a widening or an extension adds no span
            form = Form.CULVERT.value if role == "C" else item.coded("BSP06", _FORMS, Form.OTHER)
            kind = (role != "A", form, item.coded("BSP04", _MATERIALS, Material.OTHER))
            kinds[kind] = kinds.get(kind, 0) + (item.whole("BSP02", 9999) or 1)
            decks.append("" if item.text("BSP09") in ("", "0") else item.coded("BSP09", _MATERIALS, Material.OTHER))
    if not kinds:
        return {}
    main, *others = sorted(kinds, key=lambda kind: (not kind[0], -kinds[kind]))
    spans = {
        "form": main[1],
        "material": main[2],
        "main_spans": min(kinds[main], 999),
        "deck_material": next(filter(None, decks), ""),
    }
    if others:
        spans |= {
            "approach_form": others[0][1],
            "approach_material": others[0][2],
            "approach_spans": sum(map(kinds.__getitem__, others)),
        }
    return spans
