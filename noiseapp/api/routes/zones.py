from django.urls import path

from noiseapp.accounts.access import public
from noiseapp.api import zone_map, zones

urlpatterns = [
    path("zones/", public(zone_map.ZoneMap.as_view()), name="zones"),
    path("zones/lookup/", public(zones.Lookup.as_view()), name="zone_lookup"),
]
