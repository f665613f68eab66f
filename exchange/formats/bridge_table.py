"""The rows of a table of bridges."""

import datetime as dt
from functools import partial
from typing import Any

from django.db.models import TextChoices
from django.utils.translation import gettext as _

from assessment.records import RatingRecord
from exchange.formats import nbi_codes as codes
from exchange.formats.records import FROM_FEET, BridgeKey, RowError, TableRow
from exchange.formats.states import state_of
from exchange.formats.tables import Matched, Record
from exchange.formats.vocabulary import choice, yes_or_no
from inspections.condition import ConditionClass
from inspections.records import InspectionRecord, Source
from inventory.choices import Component, Form, Material, Origin, Status

US_TONS_AT_FACTOR_ONE = 36
_TOP_OF_SCALE_TONS = 110  # 99.9 tonnes
_TEXTS = {
    "name": 200,
    "road": 200,
    "crosses": 200,
    "location": 200,
    "district": 60,
    "county": 60,
    "owner": 100,
    "design_code": 40,
}
_COUNTS = {"main_spans": 999, "approach_spans": 9999, "daily_traffic": 999_999}
_LENGTHS = {"length_m": 100_000, "max_span_m": 10_000, "width_m": 1000}
_CHOICES: dict[str, tuple[type[TextChoices], dict[str, str]]] = {  # with the NBI's codes, which InfoBridge may give
    "form": (Form, codes.FORMS),
    "approach_form": (Form, codes.FORMS),
    "material": (Material, codes.MATERIALS),
    "approach_material": (Material, codes.MATERIALS),
    "deck_material": (Material, {**codes.DECK_MATERIALS, "N": ""}),
    "status": (Status, codes.STATUSES),
    "origin": (Origin, {}),
}
_RATING_OF_CLASS = {ConditionClass.GOOD.value: 7, ConditionClass.FAIR.value: 6, ConditionClass.POOR.value: 4}


def read_bridges(table: Matched) -> None:
    parsed, lines = table.parsed, dict[BridgeKey, int]()
    # Condition of unknown age is taken to be one two-year cycle old, and never passes for a fresh inspection.
    assumed = table.options.date or dt.date(table.today.year - 2, table.today.month, 1)

    def add(record: Record) -> None:
        key, values = record.key(), _facts(record)
        date = record.date("inspection_date")
        inspection = _inspection(record, date or assumed, dated=bool(date or table.options.date))
        rating = _rating(record, date or assumed)
        record.check()
        if key in lines:
            raise RowError(_("repeats the bridge on line %d") % lines[key])
        lines[key] = record.line
        values |= {"register": key[0], "number": key[1], **_position(record)}
        parsed.table_rows[key] = TableRow(record.line, values, inspection, rating, bool(date or table.options.date))

    table.each_row(add)
    if any(not row.dated and (row.inspection or row.rating) for row in parsed.table_rows.values()):
        parsed.notes.append(
            _("Condition without a date is assumed to be of %s. Give its date if you know it.") % assumed
        )
    absent = [
        str(label)
        for name, label in (("length_m", _("length")), ("daily_traffic", _("traffic")))
        if name not in table.headings
    ]
    if not table.headings.keys() & {*Component.values, "condition_class"}:
        absent.append(_("condition"))
    if absent:
        parsed.notes.append(_("A new bridge is ranked on assumptions until it has these: %s.") % ", ".join(absent))


def _facts(record: Record) -> dict[str, Any]:
    """The facts that the row gives. An empty cell gives nothing, and so erases nothing."""
    table = record.table
    values: dict[str, Any] = {name: record.text(name, longest) for name, longest in _TEXTS.items()}
    values |= {name: record.number(name, 0, most, whole=True) for name, most in _COUNTS.items()}
    values["main_spans"] = values["main_spans"] or None
    for name in ("year_built", "year_rebuilt", "traffic_year"):
        values[name] = (
            None if record.values.get(name) == "0" else record.number(name, 1, table.today.year + 5, whole=True)
        )
    for name, most in _LENGTHS.items():
        if name in record.values:
            scale = FROM_FEET["m"] if table.in_feet(name) else 1
            values[name] = round((record.number(name, 0, most / scale) or 0) * scale, 4) or None
    if "deck_area" in record.values and values.get("length_m") and not values.get("width_m"):
        area = (record.number("deck_area", 0, 1e8) or 0) * (FROM_FEET["m2"] if table.in_feet("deck_area") else 1)
        values["width_m"] = min(round(area / values["length_m"], 1), _LENGTHS["width_m"]) or None
    for name, (choices, federal) in _CHOICES.items():
        code = record.values.get(name, "").partition(" - ")[0].lstrip("0") or "0"
        known = table.federal and name in record.values and code in federal
        values[name] = federal[code] if known else record.read(name, partial(choice, choices=choices))
    values["retired"] = record.read("retired", yes_or_no)
    values["scour_critical"] = record.read(
        "scour_critical", (lambda cell: cell[0] in codes.SCOUR_CRITICAL) if table.federal else yes_or_no
    )
    if table.federal:
        values["county"] = values["county"] and values["county"].zfill(3)
        values["design_code"] = (
            codes.DESIGN_LOADS.get(values["design_code"], (values["design_code"] or "").replace(" ", "")) or None
        )
    return {name: value for name, value in values.items() if value is not None}


def _position(record: Record) -> dict[str, float]:
    """Read after the row's check, since a bad position costs the position alone."""
    if not record.values.keys() & {"latitude", "longitude"}:
        return {}
    latitude, longitude = record.number("latitude", -90, 90), record.number("longitude", -180, 180)
    usable = latitude is not None and longitude is not None and abs(latitude) <= 90 and abs(longitude) <= 180
    if usable and "state_code" in record.values:
        usable = state_of(record.values["state_code"]).position(abs(latitude), abs(longitude)) == (latitude, longitude)
    if usable and (latitude or longitude):
        return {"latitude": latitude, "longitude": longitude}
    reason = _("no usable position in decimal degrees; the bridge is kept without it")
    record.table.parsed.warn(record.line, record.values["number"], reason)
    return {}


def _inspection(record: Record, date: dt.date, *, dated: bool) -> InspectionRecord | None:
    ratings = {
        part: record.number(part, 0, 9, whole=True)
        for part in Component.values
        if record.values.get(part, "N").upper() != "N"
    }
    estimated = bool(record.read("ratings_estimated", yes_or_no))
    if (
        not ratings
        and (named := record.read("condition_class", partial(choice, choices=ConditionClass))) in _RATING_OF_CLASS
    ):
        ratings, estimated = {Component.SUPERSTRUCTURE.value: _RATING_OF_CLASS[named]}, True
    if not ratings and "inspection_date" not in record.values:
        return None
    assumed = not dated or record.year_only or bool(record.read("date_assumed", yes_or_no))
    source = Source.TABLE.value
    return InspectionRecord(
        f"{source}-{date}", date, source, assumed, evidence=record.evidence, ratings_estimated=estimated, **ratings
    )


def _rating(record: Record, date: dt.date) -> RatingRecord | None:
    theta, tons = record.number("theta", 0, 20), record.number("inventory_tons", 0, 999)
    method, date = record.values.get("rating_method", "")[:1], record.date("theta_date") or date
    allows, estimated = record.read("theta_allows_for_damage", yes_or_no), record.read("theta_estimated", yes_or_no)
    if theta is None and tons is not None:
        buried = tons >= _TOP_OF_SCALE_TONS  # as for 99.9 tonnes in an NBI file
        theta, estimated = (
            1.0 if buried else tons / US_TONS_AT_FACTOR_ONE,
            buried or method in codes.METHODS_WITHOUT_ANALYSIS,
        )
        allows = not buried and method not in codes.METHODS_BLIND_TO_DAMAGE
    if theta is None:
        return None
    key = f"{Source.TABLE.value}-{date}"
    return RatingRecord(
        key, None, date, theta, allows_for_damage=bool(allows), estimated=bool(estimated), evidence=record.evidence
    )
