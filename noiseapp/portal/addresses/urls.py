from django.urls import path

from noiseapp.portal.addresses import views

urlpatterns = [
    path("addresses/", views.suggest, name="addresses"),
]
