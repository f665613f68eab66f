"""This app's part of the global search."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from core.models import User
from core.navigation import HITS_A_KIND, Hit, matching
from inventory.access import attachments_for, bridges_for
from inventory.filters import SEARCHED


def find_bridges(user: User, text: str) -> Iterator[Hit]:
    bridges = bridges_for(user).filter(matching(text, *SEARCHED, "register", "district", "owner"))
    for bridge in bridges.order_by("retired", "register", "number")[:HITS_A_KIND]:
        detail = " · ".join(
            filter(
                None, (f"{bridge.register} {bridge.number}", bridge.location, _("retired") if bridge.retired else "")
            )
        )
        yield Hit(_("Bridges"), bridge.title, detail, bridge.get_absolute_url())


def find_files(user: User, text: str) -> Iterator[Hit]:
    files = attachments_for(user).filter(matching(text, "name", "caption"), evidence=False).select_related("bridge")
    for file in files[:HITS_A_KIND]:
        detail = " · ".join(filter(None, (file.bridge.title if file.bridge else _("Procedure"), file.caption)))
        yield Hit(_("Files"), file.name, detail, file.get_absolute_url())
