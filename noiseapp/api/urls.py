from django.urls import re_path

from noiseapp.accounts.access import public
from noiseapp.api import base
from noiseapp.core.routing import collected

app_name = "api"
urlpatterns = [*collected("noiseapp.api.routes"), re_path(r"", public(base.Unknown.as_view()))]
