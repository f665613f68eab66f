"""What each role may do. Which bridges a person reaches is narrowed in ``inventory.access``."""

from collections.abc import Callable
from enum import Enum
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from core.models import Role, User

# None is whoever runs the command line. They hold the database itself, so nothing is kept from them.
Actor = User | None
View = TypeVar("View", bound=Callable[..., Any])


class Right(Enum):
    READ = "read"  # a bridge's facts, condition and files
    STUDY = "study"  # its safety ratings, its history, and exports
    RANK = "rank"  # the ranking, costs and the network model
    CONTRIBUTE = "contribute"  # attach files, and read the owner's procedures
    INSPECT = "inspect"
    ASSESS = "assess"  # file safety assessments, material tests and analyses
    MANAGE = "manage"  # every bridge; edit, import, assign and approve
    ADMINISTER = "administer"  # users and their roles


_RIGHTS: dict[str, frozenset[Right]] = {
    Role.ADMINISTRATOR: frozenset(Right),
    Role.MANAGER: frozenset(Right) - {Right.ADMINISTER},
    Role.INSPECTOR: frozenset({Right.READ, Right.CONTRIBUTE, Right.INSPECT}),
    Role.EVALUATOR: frozenset({Right.READ, Right.CONTRIBUTE, Right.STUDY, Right.ASSESS}),
    Role.CONSULTANT: frozenset({Right.READ, Right.STUDY, Right.RANK}),
}


def may(actor: Actor, right: Right) -> bool:
    return actor is None or (actor.is_active and (actor.is_superuser or right in _RIGHTS[actor.role]))


def require(actor: Actor, right: Right) -> None:
    """Services call this themselves, so that pages, the API and imports cannot differ."""
    if not may(actor, right):
        raise PermissionDenied(_("Your role does not include this."))


def roles_with(right: Right) -> list[str]:
    return [role for role, rights in _RIGHTS.items() if right in rights]


def needs(right: Right) -> Callable[[View], View]:
    """The rule of a page. A page without one is refused to everybody."""

    def mark(view: View) -> View:
        view.right = right  # type: ignore[attr-defined]
        return view

    return mark


def user_of(request: Any) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user
