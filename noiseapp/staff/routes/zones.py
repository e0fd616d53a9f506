from django.urls import path

from noiseapp.staff import zone_addresses, zones

urlpatterns = [
    path("zones/", zones.listing, name="zones"),
    path("zones/import/", zones.import_map, name="import_map"),
    path("zones/<int:pk>/", zones.classify, name="classify"),
    path("zones/addresses/", zone_addresses.listing, name="area_addresses"),
    path("zones/addresses/new/", zone_addresses.edit, name="add_area_address"),
    path("zones/addresses/<int:pk>/", zone_addresses.edit, name="edit_area_address"),
    path("zones/addresses/<int:pk>/remove/", zone_addresses.remove, name="remove_area_address"),
    path("zones/<int:pk>/shapes/", zones.shapes, name="map_shapes"),
    path("zones/<int:pk>/remove/", zones.remove, name="remove_map"),
]
