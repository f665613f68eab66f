"""The draft of the network model, which changes nothing until it is adopted."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from core import bulk
from core.access import Right, require
from core.changes import Entry, check_unchanged, log_changes
from core.errors import InputError
from core.models import User
from core.tables.cells import words
from core.tables.small import rows_of, tables_in
from core.tables.writing import Sheet, to_xlsx, unguarded
from inventory.models import ModelVersion
from inventory.network.cells import Cell, cells_of, checked, edited, section_titles
from inventory.network.schema import NetworkModel
from inventory.network.versions import adopt_model, current_version, model_of
from planning.models import Draft

_MAX_ROWS = 5000


def the_draft() -> Draft:
    return Draft.objects.first() or Draft(pk=1)


def with_sections(model: NetworkModel, sections: Mapping[str, Any]) -> NetworkModel:
    return checked({**model.model_dump(mode="json"), **sections}) if sections else model


def draft_model() -> NetworkModel:
    return with_sections(model_of(current_version()), the_draft().sections)


def differences(old: NetworkModel, new: NetworkModel) -> list[tuple[Cell, str, str]]:
    """Each value that differs, with its text before and after."""
    before, after = ({cell.key: cell for cell in cells_of(model)} for model in (old, new))
    was, now = ({key: cell.text for key, cell in side.items()} for side in (before, after))
    rows = [(cell, was.get(key, ""), now.get(key, "")) for key, cell in (before | after).items()]
    return [row for row in rows if row[1] != row[2]]


def is_drastic(was: str, now: str) -> bool:
    """Whether a number changes more than threefold, as a slip of unit or separator would make it."""
    try:
        low, high = sorted((float(was), float(now)))
    except ValueError:
        return False
    return high > 3 * low > 0


@transaction.atomic
def revise(
    user: User, change: Callable[[NetworkModel], NetworkModel], version: int | None = None, source: str = ""
) -> Draft:
    require(user, Right.MANAGE)
    bulk.lock("network model")
    draft, in_force = the_draft(), model_of(current_version())
    check_unchanged(version, draft.version)
    old = with_sections(in_force, draft.sections)
    new = change(old)
    changed = {cell.section for cell, _was, _now in differences(in_force, new)}
    draft.sections = {key: section for key, section in new.model_dump(mode="json").items() if key in changed}
    draft.version += 1
    draft.save()
    steps = differences(old, new)
    before, after = ({cell.key: texts[side] for cell, *texts in steps} for side in (0, 1))
    log_changes(user, [Entry(None, "Draft of the network model", before, after)], source)
    return draft


def discard_draft(user: User, version: int | None = None) -> Draft:
    return revise(user, lambda _model: model_of(current_version()), version)


@transaction.atomic
def adopt_draft(user: User, note: str, version: int | None = None) -> ModelVersion:
    require(user, Right.MANAGE)
    bulk.lock("network model")
    draft = the_draft()
    check_unchanged(version, draft.version)
    if not draft.sections:
        raise InputError(_("The draft changes nothing."))
    adopted = adopt_model(user, draft_model(), note or ", ".join(section_titles()[key] for key in draft.sections))
    Draft(pk=1, version=draft.version + 1).save()
    return adopted


def draft_workbook() -> bytes:
    titles = section_titles()
    rows = [
        (cell.key, titles[cell.section], cell.row, cell.column, cell.value, cell.value)
        for cell in cells_of(draft_model())
    ]
    notes = [
        _("Change the column 'value', and leave 'key' and 'was' as they are. Only the rows that you change are read."),
        _("Deterioration is the median years in each state, before maintenance. An empty one means never."),
    ]
    return to_xlsx([Sheet("Model", ("key", "section", "row", "column", "value", "was"), rows)], notes)


def revise_from_file(user: User, file: File, version: int | None = None) -> Draft:
    """A row whose value is as it was when downloaded must not undo what somebody has changed since."""
    values, places, found = {}, {}, False
    for name, table in tables_in(file, lambda header: header.count("KEY") == header.count("VALUE") == 1):
        for line, row in rows_of(name, table, _MAX_ROWS):
            place = _("%(file)s, row %(row)d: ") % {"file": name, "row": line}
            if len(row) != len(table.header):
                raise InputError(place + _("The row has more or fewer cells than there are headings."))
            key, value = (words(unguarded(row[table.header.index(column)])) for column in ("KEY", "VALUE"))
            if key in values:
                raise InputError(place + _("%s is given twice.") % key[:80])
            found = True
            if "WAS" not in table.header or value != words(unguarded(row[table.header.index("WAS")])):
                decimal_comma = table.delimiter == ";" and re.fullmatch(r"[0-9]+,[0-9]+", value)
                values[key], places[key] = value.replace(",", ".") if decimal_comma else value, place
    if not found:
        raise InputError(_("%s: no rows were found under the headings key and value.") % file.name)
    return revise(user, lambda model: edited(model, values, places), version, file.name or "")
