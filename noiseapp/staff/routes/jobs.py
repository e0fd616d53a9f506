from django.urls import path

from noiseapp.staff import background

urlpatterns = [path("jobs/", background.listing, name="jobs")]
