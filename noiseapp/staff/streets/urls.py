from django.urls import path

from noiseapp.staff.streets import offered, views

urlpatterns = [
    path("streets/", views.streets, name="streets"),
    path("streets/places/", offered.places, name="offered_receivers"),
    path("streets/sent/<int:pk>/discard/", views.discard, name="discard_streets"),
    path("streets/<int:pk>/remove/", views.remove, name="remove_streets"),
]
