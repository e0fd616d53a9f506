from django.urls import path

from noiseapp.accounts.access import public
from noiseapp.api import zones

urlpatterns = [
    path("zones/lookup/", public(zones.Lookup.as_view()), name="zone_lookup"),
]
