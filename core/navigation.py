"""The main menu and a bridge's tabs. Each app adds its own, so that no app imports a higher one."""

from typing import NamedTuple

from django.http import HttpRequest
from django.utils.functional import Promise

from core.models import User


class Link(NamedTuple):
    order: int
    label: Promise
    url_name: str
    managers_only: bool = False


main_menu: list[Link] = []
bridge_tabs: list[Link] = []


def menu(request: HttpRequest) -> dict[str, list[Link]]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {}

    def allowed(links: list[Link]) -> list[Link]:
        return sorted(link for link in links if user.manages or not link.managers_only)

    return {"main_menu": allowed(main_menu), "bridge_tabs": allowed(bridge_tabs)}
