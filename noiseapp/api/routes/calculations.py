from django.urls import path

from noiseapp.accounts.access import public
from noiseapp.api import calculations

urlpatterns = [path("calculations/", public(calculations.Calculations.as_view()), name="calculations")]
