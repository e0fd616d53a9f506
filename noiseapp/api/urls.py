from django.urls import path, re_path

from noiseapp.accounts.access import public
from noiseapp.api import base, notices, reports, zones

app_name = "api"
urlpatterns = [
    path("reports/", public(reports.ReportList.as_view()), name="reports"),
    path("reports/<slug:number>/pdf/", public(reports.Original.as_view()), name="original"),
    path("reports/<slug:number>/public-pdf/", public(reports.PublicCopy.as_view()), name="public_copy"),
    path("notices/<slug:number>/", public(notices.NoticeDetail.as_view()), name="notice"),
    path("notices/<slug:number>/payments/", public(notices.Payments.as_view()), name="payments"),
    path("zones/lookup/", public(zones.Lookup.as_view()), name="zone_lookup"),
    re_path(r"", public(base.Unknown.as_view())),
]
