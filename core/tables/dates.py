"""Dates as people and spreadsheets write them."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from django.utils.translation import gettext as _

Order = Literal["dmy", "mdy"]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(r"[ T,]+[0-9]{1,2}:[0-9]{2}.*")
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/. 年]+([0-9]{1,2})[-/. 月]+([0-9]{1,2})[.日]?|([0-9]{4})([0-9]{2})([0-9]{2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})[-/.] ?([0-9]{4}|[0-9]{2})")
_SERIAL_ZERO = dt.date(1899, 12, 30)


class AmbiguousDateError(Exception):
    def __init__(self, line: int, value: str) -> None:
        self.line, self.value = line, value


def order_of(cells: Iterable[tuple[int, str]]) -> Order:
    """Whether a column's dates put the day or the month first. Raises where it matters and nothing tells."""
    proof: dict[Order, tuple[int, str]] = {}
    doubt = None
    for line, cell in cells:
        if parts := _YEAR_LAST.fullmatch(_bare(cell)):
            first, second = int(parts[1]), int(parts[3])
            if first > 12 >= second or (parts[2] == "." and second <= 12):  # nobody puts the month first with points
                proof.setdefault("dmy", (line, cell))
            elif second > 12 >= first:
                proof.setdefault("mdy", (line, cell))
            elif first != second and first <= 12:
                doubt = doubt or (line, cell)
    if len(proof) > 1 or (doubt and not proof):
        raise AmbiguousDateError(*(doubt or max(proof.values())))
    return next(iter(proof), "dmy")


def date(cell: str, order: Order, today: dt.date) -> dt.date:
    """A ``ValueError`` carries the cause. A two-digit year is the latest one that is not in the future."""
    text = _bare(cell)
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text):
        return _SERIAL_ZERO + dt.timedelta(days=int(text[:5]))
    year, month, day = _numbers(text, order)
    if year < 100:
        year += 2000 if 2000 + year <= today.year else 1900
    try:
        return dt.date(year, month, day)
    except ValueError:
        raise ValueError(_("is not a date")) from None


def _bare(cell: str) -> str:
    return _TIME.sub("", unicodedata.normalize("NFKC", cell).strip()[:60]).lower()


def _numbers(text: str, order: Order) -> tuple[int, int, int]:
    if parts := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in parts.groups() if part)
        return year, month, day
    if parts := _YEAR_LAST.fullmatch(text):
        first, second = int(parts[1]), int(parts[3])
        return (int(parts[4]), second, first) if order == "dmy" else (int(parts[4]), first, second)
    if parts := re.fullmatch(r"([0-9]{4})(?:[-/]([0-9]{1,2}))?|([0-9]{1,2})[-/.]([0-9]{4})", text):
        return int(parts[1] or parts[4]), int(parts[2] or parts[3] or 1), 1
    months = [_MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]+", text) if word[:3] in _MONTHS]
    numbers = re.findall("[0-9]+", text)
    if len(months) == 1 and len(numbers) in (1, 2) and all(len(number) <= 4 for number in numbers):
        numbers = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return int(numbers[-1]), months[0], int(numbers[0]) if len(numbers) == 2 else 1
    raise ValueError(_("is not a date; write it as 2021-04-03"))
