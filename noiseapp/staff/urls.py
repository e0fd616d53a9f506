from django.urls import include, path

from noiseapp.staff import menu

app_name = "staff"
urlpatterns = [
    path("menu/", menu.menu, name="menu"),
    path("", include("noiseapp.staff.accounts.urls")),
    path("", include("noiseapp.staff.campaigns.urls")),
    path("", include("noiseapp.staff.cases.urls")),
    path("", include("noiseapp.staff.complaints.urls")),
    path("", include("noiseapp.staff.defences.urls")),
    path("", include("noiseapp.staff.health.urls")),
    path("", include("noiseapp.staff.inspections.urls")),
    path("", include("noiseapp.staff.instruments.urls")),
    path("", include("noiseapp.staff.notices.urls")),
    path("", include("noiseapp.staff.offline.urls")),
    path("", include("noiseapp.staff.privacy.urls")),
    path("", include("noiseapp.staff.recordings.urls")),
    path("", include("noiseapp.staff.reports.urls")),
    path("", include("noiseapp.staff.rulebook.urls")),
    path("", include("noiseapp.staff.search.urls")),
    path("", include("noiseapp.staff.setup.urls")),
    path("", include("noiseapp.staff.shifts.urls")),
    path("", include("noiseapp.staff.signing.urls")),
    path("", include("noiseapp.staff.sites.urls")),
    path("", include("noiseapp.staff.stations.urls")),
    path("", include("noiseapp.staff.statistics.urls")),
    path("", include("noiseapp.staff.streets.urls")),
    path("", include("noiseapp.staff.studies.urls")),
    path("", include("noiseapp.staff.webhooks.urls")),
    path("", include("noiseapp.staff.zoning.urls")),
]
