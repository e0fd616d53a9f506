from django.urls import path

from noiseapp.core.routing import collected
from noiseapp.portal import checking, complaining, utilities

app_name = "portal"
urlpatterns = [
    path("", complaining.complain, name="complain"),
    path("track/<slug:token>/", complaining.track, name="track"),
    path("check/", checking.ask_for_code, name="ask_for_code"),
    path("check/<slug:code>/", checking.check, name="check"),
    path("check/<slug:code>/pdf/", checking.public_copy, name="public_copy"),
    path("certificate.pem", checking.certificate, name="certificate"),
    path("crest.png", utilities.crest, name="crest"),
    path("zones.geojson", utilities.zones, name="zones"),
    path("language/<slug:code>/", utilities.language, name="language"),
    path("healthz", utilities.health, name="health"),
    *collected("noiseapp.portal.routes"),
]
