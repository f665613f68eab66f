from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST, require_safe

from core.access import user_of
from core.models import User


@login_not_required
def log_in(request: HttpRequest) -> HttpResponse:
    view = LoginView.as_view(template_name="core/login.html", extra_context={"no_users": not User.objects.exists()})
    return view(request)  # type: ignore[return-value]


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


@require_POST
def switch_units(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    user.us_units = not user.us_units
    user.save(update_fields=["us_units"])
    back = request.POST.get("next", "")
    return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "/")
