from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from assessment.api import LimitStateViewSet, SafetyRatingViewSet
from core.api.jobs import JobViewSet
from inspections.api import InspectionViewSet
from inventory.api import BridgeViewSet
from prioritization.api import RankingViewSet

api = SimpleRouter()
api.register("bridges", BridgeViewSet, "api-bridge")
api.register("inspections", InspectionViewSet, "api-inspection")
api.register("limit-states", LimitStateViewSet, "api-limit-state")
api.register("safety-ratings", SafetyRatingViewSet, "api-safety-rating")
api.register("ranking", RankingViewSet, "api-ranking")
api.register("jobs", JobViewSet, "api-job")

urlpatterns = [
    *(path("", include(f"{app}.urls")) for app in ("core", "inventory", "inspections", "exchange", "prioritization")),
    path("api/v1/", include(api.urls)),
    path("api/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/docs/", SpectacularSwaggerSplitView.as_view(), name="api-docs"),
]
