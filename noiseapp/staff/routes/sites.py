from django.urls import path

from noiseapp.staff import cases, sites

urlpatterns = [
    path("sites/", sites.listing, name="sites"),
    path("sites/new/", sites.edit, name="add_site"),
    path("sites/<int:pk>/", sites.detail, name="site"),
    path("sites/<int:pk>/edit/", sites.edit, name="edit_site"),
    path("sites/<int:pk>/case/", cases.open_case, name="open_case"),
]
