from django.urls import include, path, re_path

from noiseapp.integrations.api import base

app_name = "api"
urlpatterns = [
    path("", include("noiseapp.integrations.api.addresses.urls")),
    path("", include("noiseapp.integrations.api.calculations.urls")),
    path("", include("noiseapp.integrations.api.cases.urls")),
    path("", include("noiseapp.integrations.api.complaints.urls")),
    path("", include("noiseapp.integrations.api.inspections.urls")),
    path("", include("noiseapp.integrations.api.instruments.urls")),
    path("", include("noiseapp.integrations.api.notices.urls")),
    path("", include("noiseapp.integrations.api.openapi.urls")),
    path("", include("noiseapp.integrations.api.reports.urls")),
    path("", include("noiseapp.integrations.api.sites.urls")),
    path("", include("noiseapp.integrations.api.stations.urls")),
    path("", include("noiseapp.integrations.api.zoning.urls")),
    re_path(r"", base.Unknown.as_view()),
]
