"""Adding what files say to what is already known of a bridge. Nothing here touches the database."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from assessment.derive import derive_limit_states
from assessment.records import Dossier
from exchange.formats.records import BridgeKey, InventoryRow, ParsedFile, Survey
from inspections.records import InspectionRecord, Source
from inventory.catalogue import Catalogue
from inventory.derive import Measured, derive_structure, succeed, succeed_structure

_SAME_SUBMISSION = dt.timedelta(days=183)


def bridge_keys(files: Sequence[ParsedFile]) -> list[BridgeKey]:
    return sorted({key for file in files for key in (*file.bridges, *file.surveys)})


def merge(key: BridgeKey, known: Dossier | None, files: Sequence[ParsedFile], catalogue: Catalogue) -> Dossier | None:
    """The bridge with the files' rows added, or ``known`` itself where they add nothing.

    Element rows for a bridge that no inventory lists are noted among their file's problems.
    """
    dossier = known
    for row in sorted((file.bridges[key] for file in files if key in file.bridges), key=_row_order):
        dossier = _with_row(dossier, row)
    for file in files:
        if survey := file.surveys.get(key):
            if dossier is not None:
                dossier = _with_survey(dossier, survey, catalogue)
                continue
            for line in survey.lines.values():
                file.leave_out(
                    line, key[1], _("the bridge is in no inventory file; import that first, or with this one")
                )
    return dossier if dossier is None or dossier is known else _with_derived_parts(dossier, catalogue)


def _row_order(row: InventoryRow) -> tuple[dt.date, dt.date]:
    return row.inspection.file_date or dt.date.max, row.inspection.date


def _with_row(dossier: Dossier | None, row: InventoryRow) -> Dossier:
    dossier = dossier or Dossier(row.facts)
    new = row.inspection
    # Each year's file repeats a bridge that nobody has inspected since, perhaps with newer traffic.
    old = dossier.inspections.get(new.key)
    if old and (old.digest == new.digest or _from_an_earlier_file(new, old)):
        return dossier
    others = [item for item in dossier.inspections.values() if item.source == Source.NBI and item is not old]
    is_current = all(_supersedes(new, other) for other in others)
    ratings = {key: rating for key, rating in dossier.ratings.items() if key != new.key}
    if row.rating:
        ratings[row.rating.key] = row.rating
    facts = row.facts._replace(name=dossier.facts.name) if is_current else dossier.facts
    return replace(dossier, facts=facts, inspections={**dossier.inspections, new.key: new}, ratings=ratings)


def _from_an_earlier_file(this: InspectionRecord, other: InspectionRecord) -> bool:
    return bool(this.file_date and other.file_date and other.file_date - this.file_date > _SAME_SUBMISSION)


def _supersedes(new: InspectionRecord, other: InspectionRecord) -> bool:
    if _from_an_earlier_file(new, other) or _from_an_earlier_file(other, new):
        return _from_an_earlier_file(other, new)
    return new.date >= other.date


def _with_survey(dossier: Dossier, survey: Survey, catalogue: Catalogue) -> Dossier:
    # The same file under another name must not pass for a later inspection.
    if survey.date is None and any(item.quantities == survey.quantities for item in dossier.inspections.values()):
        return dossier
    date = survey.date or max(item.date for item in dossier.inspections.values())
    key = f"{Source.ELEMENT_FILE.value}-{date}"
    old = dossier.inspections.get(key)
    # One year's elements may come in several files, such as one for each route class.
    quantities = {**(old.quantities if old else {}), **survey.quantities}
    if old and old.quantities == quantities:
        return dossier
    evidence = f"{survey.file}, from line {min(survey.lines.values())}"
    new = InspectionRecord(
        key, date, Source.ELEMENT_FILE.value, survey.date_estimated, evidence=evidence, quantities=quantities
    )
    # Every surveyed element needs its record, even if a later survey has since dropped it.
    structure = succeed_structure(
        dossier.structure, derive_structure(dossier.facts, survey.elements.values(), catalogue)
    )
    return replace(dossier, inspections={**dossier.inspections, key: new}, structure=structure)


def _with_derived_parts(dossier: Dossier, catalogue: Catalogue) -> Dossier:
    """Units, elements and limit states by the bridge's present facts and its latest survey."""
    built = dossier.facts.year_built or 0
    surveys = [item for item in dossier.inspections.values() if item.quantities and item.date.year >= built]
    latest = max(surveys, key=lambda item: item.date).quantities if surveys else {}
    elements = dossier.structure.elements
    measured = [Measured(elements[key].type, elements[key].parent_type, sum(latest[key])) for key in sorted(latest)]
    structure = succeed_structure(dossier.structure, derive_structure(dossier.facts, measured, catalogue))
    limit_states = succeed(dossier.limit_states, derive_limit_states(structure, catalogue))
    return replace(dossier, structure=structure, limit_states=limit_states)
