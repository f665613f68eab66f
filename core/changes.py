"""Writing and reading the change log."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from core import bulk
from core.access import Actor
from core.models import Change

Values = Mapping[str, object]


class Entry(NamedTuple):
    bridge_id: int | None
    subject: str
    before: Values | None  # None for a new record
    after: Values


def log_changes(actor: Actor, entries: Iterable[Entry], source: str = "") -> None:
    """Record the values that differ. An entry in which none does is dropped."""
    rows = []
    for bridge_id, subject, before, after in entries:
        old = before or {}
        names = [name for name in {**old, **after} if _blank_as_none(old.get(name)) != _blank_as_none(after.get(name))]
        if names:
            earlier = None if before is None else {name: old.get(name) for name in names}
            later = {name: after.get(name) for name in names}
            rows.append((actor and actor.pk, bridge_id, subject[:200], source[:300], earlier, later))
    bulk.insert(Change, ("user", "bridge_id", "subject", "source", "before", "after"), rows)


def differences(change: Change) -> list[tuple[str, object, object]]:
    """The name, earlier value and later value of each field."""
    return [(name.replace("_", " "), (change.before or {}).get(name), value) for name, value in change.after.items()]


def _blank_as_none(value: object) -> object:
    return None if value == "" else value
