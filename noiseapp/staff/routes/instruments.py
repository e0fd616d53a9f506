from django.urls import path

from noiseapp.instruments.models import Instrument
from noiseapp.staff import instruments

urlpatterns = [
    path("instruments/", instruments.listing, name="instruments"),
    *(path(f"instruments/new-{each}/", instruments.add, {"kind": each}, f"add_{each}") for each in Instrument.Kind),
    path("instruments/<int:pk>/", instruments.detail, name="instrument"),
    path("instruments/<int:pk>/edit/", instruments.edit, name="edit_instrument"),
    path("instruments/<int:pk>/certificates/new/", instruments.add_certificate, name="add_certificate"),
    path("instruments/<int:pk>/incidents/new/", instruments.add_incident, name="add_incident"),
    path("instruments/<int:pk>/fittings/new/", instruments.add_fitting, name="add_fitting"),
    path("fittings/<int:pk>/remove/", instruments.remove_fitting, name="remove_fitting"),
    path("certificates/<int:pk>/file/", instruments.certificate_file, name="certificate_file"),
    path("certificates/<int:pk>/edit/", instruments.edit_certificate, name="edit_certificate"),
    path("certificates/<int:pk>/remove/", instruments.remove_certificate, name="remove_certificate"),
    path("incidents/<int:pk>/remove/", instruments.remove_incident, name="remove_incident"),
]
