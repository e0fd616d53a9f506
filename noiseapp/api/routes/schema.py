from django.urls import path

from noiseapp.api import schema

urlpatterns = [path("schema/", schema.download, name="schema"), path("docs/", schema.page, name="docs")]
