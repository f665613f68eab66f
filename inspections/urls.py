from django.urls import path

from inspections import views

urlpatterns = [path("bridges/<int:pk>/inspections/", views.bridge_inspections, name="bridge-inspections")]
