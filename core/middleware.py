"""Every page needs a login and the right that its view names."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import redirect

from core.access import may, require, user_of
from core.navigation import allowed, main_menu


class RightsMiddleware(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, view_func: Callable[..., Any], *arguments: Any) -> Any:
        # The open pages, and the API, which checks its own tokens and rules.
        if not getattr(view_func, "login_required", True):
            return None
        if not request.user.is_authenticated:
            return self.handle_no_permission(request, view_func)
        user, right = user_of(request), getattr(view_func, "right", None)
        if right is None:
            raise PermissionDenied
        if request.path == "/" and not may(user, right):
            return redirect(allowed(main_menu, user)[0].url_name)
        require(user, right)
        return None
