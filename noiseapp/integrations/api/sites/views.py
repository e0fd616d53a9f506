"""The routes that list, register, read and change sites."""

from typing import Any

import django_filters
from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from noiseapp.base.accounts.roles import May, Scope
from noiseapp.base.audit import services as audit
from noiseapp.integrations.api import paging
from noiseapp.integrations.api.base import ListView, View, actor
from noiseapp.integrations.api.problems import ConflictError
from noiseapp.integrations.api.sites.serializers import SiteDetailsSerializer, SiteSerializer
from noiseapp.registers.sites import searching, selectors, services, tax_ids
from noiseapp.registers.sites.models import Site


class _CnpjField(forms.CharField):
    def to_python(self, value: Any) -> str:
        text = super().to_python(value)
        if tax_ids.is_cpf(number := tax_ids.parse(text) if text else ""):
            raise forms.ValidationError("Give a CNPJ. A CPF must not be put in an address, which logs keep.")
        return number


class _CnpjFilter(django_filters.CharFilter):  # type: ignore[misc]
    field_class = _CnpjField


class SiteFilters(paging.Filters):
    cnpj = _CnpjFilter("tax_id")
    licence = django_filters.CharFilter()
    licence_until_before = paging.DayFilter("licence_until", "lt")
    search = django_filters.CharFilter(
        method="matching", max_length=200, help_text="Part of the name, address, neighbourhood or activity."
    )
    confirmed = paging.FlagFilter()
    merged = paging.FlagFilter("merged_into", "isnull", exclude=True)

    def matching(self, sites: QuerySet[Site], _name: str, text: str) -> QuerySet[Site]:
        return sites.filter(pk__in=searching.sites(text, self.request.auth, within_words=True))


def _save(view: View, site: Site, values: dict[str, Any]) -> Any:
    if faults := tax_ids.holding_cpf({"tax_id": site.tax_id} | values):
        raise serializers.ValidationError(dict.fromkeys(faults, tax_ids.cpf_in_text_message()))
    site = services.save_site(site, by=actor(view.key, May.MANAGE_SITES), **values)
    return SiteSerializer(site, context={"view": view}).data


@extend_schema_view(get=extend_schema(operation_id="list_sites", summary="List sites, merged ones too"))
class Sites(ListView):
    scopes = {"GET": (Scope.REGISTERS_READ,), "POST": (Scope.REGISTERS_WRITE,)}
    queryset = Site.with_merged.all()
    serializer_class = SiteSerializer
    filterset_class = SiteFilters

    @extend_schema(
        operation_id="create_site",
        summary="Register a site",
        request=SiteDetailsSerializer,
        responses={201: SiteSerializer},
    )
    @transaction.atomic
    def post(self, request: Request) -> Response:
        values = self.valid(SiteDetailsSerializer)
        if known := selectors.registered_as(Site(**values)):
            raise ConflictError(f"This business is already registered at this address. Change site {known.pk}.")
        return Response(_save(self, Site(), values), 201)


class OneSite(View):
    scopes = {"GET": (Scope.REGISTERS_READ,), "PATCH": (Scope.REGISTERS_WRITE,)}

    @extend_schema(operation_id="get_site", summary="Read a site", responses=SiteSerializer)
    def get(self, request: Request, pk: int) -> Response:
        site = get_object_or_404(Site.with_merged, pk=pk)
        if cpf := self.sees_personal_data and tax_ids.is_cpf(site.tax_id):
            audit.record("site.cpf_seen", site, by=self.key)
        return Response(SiteSerializer(site, context={"view": self, "cpf": cpf}).data)

    @extend_schema(
        operation_id="change_site",
        summary="Change a site, which confirms it",
        description="An unconfirmed site needs `personal_data` and an `address`. None of the resident's words is kept.",
        request=SiteDetailsSerializer,
        responses=SiteSerializer,
    )
    @transaction.atomic
    def patch(self, request: Request, pk: int) -> Response:
        site = get_object_or_404(Site.with_merged.select_for_update(no_key=True), pk=pk)
        if site.merged_into_id:
            raise ConflictError(f"This site has been merged into another. Change site {site.current.pk}.")
        if site.confirmed:
            return Response(_save(self, site, self.valid(SiteDetailsSerializer, partial=True)))
        if not self.sees_personal_data:
            raise PermissionDenied("This site is still a resident's words. Confirming it needs personal_data.")
        return Response(_save(self, site, {"name": "", "neighbourhood": "", **self.valid(SiteDetailsSerializer)}))
