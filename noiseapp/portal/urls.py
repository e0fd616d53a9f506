from django.urls import include, path

from noiseapp.portal import views

app_name = "portal"
urlpatterns = [
    path("crest.png", views.crest, name="crest"),
    path("language/<slug:code>/", views.language, name="language"),
    path("", include("noiseapp.portal.addresses.urls")),
    path("", include("noiseapp.portal.complaints.urls")),
    path("", include("noiseapp.portal.defences.urls")),
    path("", include("noiseapp.portal.health.urls")),
    path("", include("noiseapp.portal.maps.urls")),
    path("", include("noiseapp.portal.privacy.urls")),
    path("", include("noiseapp.portal.reports.urls")),
    path("", include("noiseapp.portal.statistics.urls")),
]
