from django.urls import path

from noiseapp.staff import zones

urlpatterns = [
    path("zones/", zones.listing, name="zones"),
    path("zones/import/", zones.import_map, name="import_map"),
    path("zones/<int:pk>/", zones.classify, name="classify"),
    path("zones/<int:pk>/remove/", zones.remove, name="remove_map"),
]
