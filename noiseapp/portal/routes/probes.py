from django.urls import path

from noiseapp.portal import probes

urlpatterns = [path("readyz", probes.ready, name="ready"), path("metrics", probes.scrape, name="metrics")]
