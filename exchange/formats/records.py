"""What the parsers return."""

import datetime as dt
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _

from assessment.records import RatingRecord
from inspections.records import InspectionRecord
from inventory.derive import Measured
from inventory.records import Facts

MAX_NUMBER_LENGTH = 40
BridgeKey = tuple[str, str]  # register and structure number


class Problem(NamedTuple):
    """A row that was left out, or kept with a warning."""

    file: str
    line: int
    bridge: str
    left_out: bool
    reason: str


class InventoryRow(NamedTuple):
    line: int
    facts: Facts
    inspection: InspectionRecord
    rating: RatingRecord | None


@dataclass
class Survey:
    """One bridge's rows in an element file. Without a date, it takes that of the bridge's latest ratings."""

    file: str
    date: dt.date | None
    date_estimated: bool
    lines: dict[str, int] = field(default_factory=dict)  # all three by element key
    elements: dict[str, Measured] = field(default_factory=dict)
    quantities: dict[str, tuple[float, ...]] = field(default_factory=dict)


@dataclass
class ParsedFile:
    name: str
    format: str
    rows_read: int = 0
    bridges: dict[BridgeKey, InventoryRow] = field(default_factory=dict)
    surveys: dict[BridgeKey, Survey] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def leave_out(self, line: int, bridge: str, reason: str) -> None:
        self.problems.append(Problem(self.name, line, bridge[:MAX_NUMBER_LENGTH], True, reason))


class RowError(Exception):
    """The reason for which a row is left out."""


def bad_value(name: str, value: str, cause: object) -> RowError:
    return RowError(f"{name}: '{value.strip()[:40]}' {cause}")


def structure_number(value: str) -> str:
    """The number with its ends trimmed and its inside kept."""
    if not value:
        raise RowError(_("the structure number is empty"))
    if len(value) > MAX_NUMBER_LENGTH or not value.isprintable():
        raise RowError(_("the structure number is too long or holds control characters"))
    if re.fullmatch(r"[0-9]([.,][0-9]+)?E\+[0-9]+", value):
        raise RowError(_("a spreadsheet has turned the structure number into a rounded figure; use the original file"))
    return value
