from django.urls import path

from noiseapp.staff import city, people

urlpatterns = [
    path("people/", people.listing, name="people"),
    path("people/new/", people.edit, name="add_person"),
    path("people/<int:pk>/", people.edit, name="edit_person"),
    path("city/", city.edit, name="city"),
]
