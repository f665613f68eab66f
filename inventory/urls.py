from django.urls import path

from inventory.views import bridges, catalogue, network_model

urlpatterns = [
    path("bridges/<int:pk>/details/", bridges.details, name="bridge-details"),
    path("bridges/<int:pk>/edit/", bridges.edit, name="bridge-edit"),
    path("bridges/<int:pk>/history/", bridges.history, name="bridge-history"),
    path("catalogue/", catalogue.catalogue, name="catalogue"),
    path("catalogue/<slug:code>/", catalogue.edit_entry, name="catalogue-entry"),
    path("model/", network_model.network_model, name="network-model"),
    path("model/<int:number>.yaml", network_model.model_file, name="network-model-file"),
]
