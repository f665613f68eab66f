"""Who may change what. Services check this themselves, so that pages, the API and imports cannot differ."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.translation import gettext as _

from core.models import User

# None is whoever runs the command line. They hold the database itself, so nothing is kept from them.
Actor = User | None


def user_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def require_manager(actor: Actor) -> None:
    if actor is not None and not (actor.is_active and actor.manages):
        raise PermissionDenied(_("Only a manager can do this."))
