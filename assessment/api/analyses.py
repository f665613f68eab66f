from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assessment import analyses
from assessment.api.assessments import AssessmentSerializer, shown
from assessment.models import Analysis, LimitState
from core.access import Right
from core.api.access import Guarded
from core.api.base import StrictInput, valid
from core.jobs.progress import progress_of
from core.models import Job, Token
from inventory.api.base import BridgeField, BridgeIdFilters, ReachedField


class AnalysisSerializer(serializers.ModelSerializer):
    state = serializers.ChoiceField(Job.State.choices, source="job.state")
    error = serializers.CharField(source="job.error")
    progress = serializers.SerializerMethodField()

    class Meta:
        model = Analysis
        fields = ["id", "bridge", "limit_state", "name", "state", "progress", "error", "case", "result", "created_at"]

    def get_progress(self, analysis: Analysis) -> float:
        return progress_of(analysis.job)


class NewAnalysisSerializer(StrictInput):
    case = serializers.DictField(help_text="A reliability or update case, as in a case file.")
    bridge = BridgeField(allow_null=True, default=None)
    limit_state = ReachedField(LimitState, allow_null=True, default=None)


class FileAnalysisSerializer(StrictInput):
    limit_state = ReachedField(LimitState, allow_null=True, default=None, help_text="Unless the analysis has one.")
    submit = serializers.BooleanField(default=True)


class AnalysisViewSet(Guarded, viewsets.ReadOnlyModelViewSet):
    """Reliability analyses and updates. The result is that of ``bms analyse --format json``."""

    reading, writing, scope = Right.STUDY, Right.ASSESS, Token.Scope.ASSESSMENTS
    queryset = Analysis.objects.none()
    serializer_class = AnalysisSerializer
    filterset_class = BridgeIdFilters

    def get_queryset(self) -> QuerySet[Analysis]:
        if getattr(self, "swagger_fake_view", False):
            return Analysis.objects.none()
        return analyses.analyses_for(self.user).order_by("-pk")

    @extend_schema(request=NewAnalysisSerializer, responses={202: AnalysisSerializer})
    def create(self, request: Request) -> Response:
        """Start one. Ask for it again until its state is no longer queued or running."""
        values = valid(NewAnalysisSerializer, request)
        started = analyses.start_analysis(self.user, values.pop("case"), "case", **values)
        return Response(AnalysisSerializer(started).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        analyses.cancel_analysis(self.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=FileAnalysisSerializer, responses=AssessmentSerializer)
    @action(detail=True, methods=["post"])
    def file(self, request: Request, pk: str) -> Response:
        """File its β as a level-5 assessment."""
        return shown(analyses.file_analysis(self.user, self.get_object(), **valid(FileAnalysisSerializer, request)))
