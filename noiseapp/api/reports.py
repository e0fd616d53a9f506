from typing import cast

from django.http import HttpResponse
from django.urls import reverse
from rest_framework import serializers
from rest_framework.request import Request

from noiseapp.accounts.models import ApiKey
from noiseapp.accounts.roles import Scope
from noiseapp.api.base import ListView, View
from noiseapp.core import links
from noiseapp.reports import services
from noiseapp.reports.models import Copy, Document


class ReportSerializer(serializers.ModelSerializer):
    verdict = serializers.SerializerMethodField()
    pdf_url = serializers.SerializerMethodField()
    public_pdf_url = serializers.SerializerMethodField()
    standing = serializers.SerializerMethodField()
    replaces = serializers.CharField(source="replaces.number", default=None)
    superseded_by = serializers.CharField(source="superseded_by.number", default=None)

    class Meta:
        model = Document
        fields = ["number", "kind", "status", "verdict", "issued_at", "pdf_url", "public_pdf_url"]
        fields += ["standing", "replaces", "superseded_by", "superseded_at", "annulled_at"]

    def get_verdict(self, document: Document) -> str | None:
        return document.assessment.verdict or None

    def get_standing(self, document: Document) -> str:
        if notice := getattr(document, "notice", None):
            return "cancelled" if notice.is_cancelled else "suspended" if notice.is_suspended else "in_force"
        return document.standing

    def get_pdf_url(self, document: Document) -> str | None:
        return self._address("api:original", document)

    def get_public_pdf_url(self, document: Document) -> str | None:
        return self._address("api:public_copy", document)

    def _address(self, route: str, document: Document) -> str | None:
        if document.signed_at is None:
            return None
        return links.absolute(self.context["request"], reverse(route, args=[document.number]))


class ReportList(ListView):
    scopes = (Scope.REPORTS,)
    queryset = Document.objects.select_related("assessment", "replaces", "successor", "notice").defer(
        "assessment__text"
    )
    serializer_class = ReportSerializer


class PublicCopy(View):
    scopes: tuple[Scope, ...] = (Scope.REPORTS,)
    audience = Copy.Audience.PUBLIC

    def get(self, request: Request, number: str) -> HttpResponse:
        return services.download(number, self.audience, by=cast(ApiKey, request.auth))


class Original(PublicCopy):
    scopes = (Scope.REPORTS, Scope.PERSONAL_DATA)
    audience = Copy.Audience.FULL
