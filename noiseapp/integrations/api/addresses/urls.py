from django.urls import path

from noiseapp.integrations.api.addresses import views

urlpatterns = [
    path("addresses/lookup/", views.Lookup.as_view(), name="address_lookup"),
]
