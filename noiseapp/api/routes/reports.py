from django.urls import path

from noiseapp.accounts.access import public
from noiseapp.api import reports

urlpatterns = [
    path("reports/", public(reports.ReportList.as_view()), name="reports"),
    path("reports/<slug:number>/", public(reports.ReportDetail.as_view()), name="report"),
    path("reports/<slug:number>/pdf/", public(reports.Original.as_view()), name="original"),
    path("reports/<slug:number>/public-pdf/", public(reports.PublicCopy.as_view()), name="public_copy"),
]
