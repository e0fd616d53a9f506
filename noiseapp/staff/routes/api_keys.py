from django.urls import path

from noiseapp.staff import api_keys

urlpatterns = [
    path("api-keys/", api_keys.listing, name="api_keys"),
    path("api-keys/new/", api_keys.add, name="add_api_key"),
    path("api-keys/<int:pk>/revoke/", api_keys.revoke, name="revoke_api_key"),
]
