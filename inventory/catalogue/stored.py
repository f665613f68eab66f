"""The owner's copy of the catalogue."""

from django.db import transaction
from django.utils.translation import gettext as _

from core.access import Actor, Right, require
from core.changes import Entry, check_unchanged, log_changes, stamp_of
from core.errors import InputError
from inventory.catalogue import Catalogue, ElementKind, default_descriptions, shipped_catalogue
from inventory.models import Element, ElementType


def stored_catalogue() -> Catalogue:
    return {row[0]: ElementKind(*row) for row in ElementType.objects.values_list(*ElementKind._fields)}


def add_shipped_entries() -> None:
    """Entries that exist are left as the owner has them."""
    entries = [ElementType(**kind._asdict()) for kind in shipped_catalogue().values()]
    ElementType.objects.bulk_create(entries, ignore_conflicts=True)


def has_fixed_states(code: str) -> bool:
    """Stored quantities, and those of FHWA's files, would mean something else on another scale."""
    return code.startswith("aashto-") or Element.objects.filter(type=code).exists()


def entry_values(entry: ElementType) -> dict[str, object]:
    return {"name": entry.name, "verified": entry.verified, "descriptions": entry.descriptions}


@transaction.atomic
def update_entry(
    actor: Actor, code: str, *, name: str, verified: bool, descriptions: list[str], stamp: str | None = None
) -> None:
    """There is one description for each condition state."""
    require(actor, Right.MANAGE)
    entry = ElementType.objects.select_for_update().get(pk=code)
    before = entry_values(entry)
    check_unchanged(stamp, stamp_of(before))
    if not 3 <= len(descriptions) <= 5:
        raise InputError(_("Describe three to five condition states."))
    if len(descriptions) != entry.states and has_fixed_states(code):
        raise InputError(
            _("This element is in use, or read from files, with %d states. Describe that many.") % entry.states
        )
    entry.name, entry.verified, entry.states = name, verified, len(descriptions)
    entry.own_descriptions = (
        [] if descriptions == default_descriptions(entry.kind.family, entry.states) else descriptions
    )
    entry.save()
    log_changes(actor, [Entry(None, f"Catalogue {code}", before, entry_values(entry))])
