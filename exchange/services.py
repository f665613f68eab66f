"""Importing files into the database."""

import datetime as dt
from collections.abc import Sequence
from contextlib import nullcontext

from django.db import transaction
from django.utils import timezone

from assessment.services import load_dossiers, save_dossiers
from core import bulk
from core.access import Actor, require_manager
from core.jobs.queue import Progress, no_progress
from core.tables.text import Source
from exchange.formats.detect import parse_file
from exchange.merge import bridge_keys, merge
from exchange.report import Report
from inventory.catalogue.stored import stored_catalogue
from inventory.services import bridge_ids

_CHUNK = 1000
_PARSING_SHARE = 0.2


def import_files(
    actor: Actor,
    sources: Sequence[Source],
    *,
    element_date: dt.date | None = None,
    preview: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """Store all the files in one transaction, or with ``preview`` only say what that would do."""
    require_manager(actor)
    catalogue, report, files = stored_catalogue(), Report(), []
    for source in sources:
        files.append(parse_file(source, catalogue, timezone.localdate(), element_date))
        progress(_PARSING_SHARE * len(files) / len(sources))
    keys = bridge_keys(files)
    with nullcontext() if preview else transaction.atomic():
        if not preview:
            bulk.lock("import")  # two imports of one new bridge would each take it for their own
        for start in range(0, len(keys), _CHUNK):
            chunk = keys[start : start + _CHUNK]
            stored = load_dossiers(list(bridge_ids(chunk, lock=not preview).values()))
            known = {(dossier.facts.register, dossier.facts.number): dossier for dossier in stored}
            pairs = [(known.get(key), new) for key in chunk if (new := merge(key, known.get(key), files, catalogue))]
            for old, new in pairs:
                report.count(old, new)
            if not preview:
                changed = [(old, new) for old, new in pairs if new is not old]
                save_dossiers(actor, changed, ", ".join(source.name for source in sources))
            progress(_PARSING_SHARE + (1 - _PARSING_SHARE) * (start + len(chunk)) / len(keys))
    report.close(files)
    return report
