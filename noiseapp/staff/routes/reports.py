from django.urls import path

from noiseapp.staff import reports

urlpatterns = [
    path("reports/<slug:number>/", reports.detail, name="report"),
    path("reports/<slug:number>/pdf/", reports.original, name="original"),
    path("reports/<slug:number>/public-pdf/", reports.public_copy, name="public_copy"),
    path("reports/<slug:number>/countersign/", reports.countersign, name="countersign"),
    path("reports/<slug:number>/countersigned-pdf/", reports.countersigned_original, name="countersigned_original"),
    path("reports/<slug:number>/countersigned-public-pdf/", reports.countersigned_public, name="countersigned_public"),
]
