"""The offline app's addresses that need no login.

The scripts in static/js/offline name these addresses, and phones keep those scripts, so they must not change.
"""

from django.urls import path

from noiseapp.staff.offline import shell, views

app_name = "offline"
urlpatterns = [
    path("visit/", shell.app, name="app"),
    # Installed phones have this address as a shortcut.
    path("offline/", shell.app, name="shortcut"),
    path("offline/worker.js", shell.worker, name="worker"),
    path("offline/manifest.webmanifest", shell.manifest, name="manifest"),
    path("offline/drafts/", views.deliver, name="deliver"),
]
