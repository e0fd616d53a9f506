from django.urls import path

from noiseapp.staff import city, people, setup, signing_key

urlpatterns = [
    path("people/", people.listing, name="people"),
    path("people/new/", people.edit, name="add_person"),
    path("people/<int:pk>/", people.edit, name="edit_person"),
    path("city/", city.edit, name="city"),
    path("setup/", setup.checklist, name="setup"),
    path("setup/zones/", setup.zones, name="setup_zones"),
    path("setup/limits/", setup.limits, name="setup_limits"),
    path("signing-key/", signing_key.upload, name="signing_key"),
    path("signing-key/own/", signing_key.keep_own, name="own_key"),
]
