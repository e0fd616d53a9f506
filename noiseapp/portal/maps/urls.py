from django.urls import path

from noiseapp.portal.maps import views

urlpatterns = [
    path("map/sources.json", views.map_sources, name="map_sources"),
    path("map/streets.json", views.street_tile, name="street_tile"),
    path("map/zones.json", views.zone_tile, name="zone_tile"),
]
