from django.contrib.auth.views import LogoutView
from django.urls import path

from core import views

urlpatterns = [
    path("login/", views.log_in, name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("units/", views.switch_units, name="switch-units"),
    path("healthz", views.healthz, name="healthz"),
]
