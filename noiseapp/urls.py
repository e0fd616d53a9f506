from django.urls import include, path

from noiseapp.staff import first_run

urlpatterns = [
    path("", include("noiseapp.portal.urls")),
    path("setup/", first_run.administrator, name="first_administrator"),
    path("setup/<slug:token>/", first_run.open_link, name="setup_link"),
    path("staff/", include("noiseapp.staff.urls")),
    path("offline/", include("noiseapp.staff.offline.urls")),
    path("api/v1/", include("noiseapp.api.urls")),
    path("open311/v2/", include("noiseapp.open311.urls")),
]

handler400 = "noiseapp.portal.errors.bad_request"
handler403 = "noiseapp.portal.errors.forbidden"
handler404 = "noiseapp.portal.errors.not_found"
handler500 = "noiseapp.portal.errors.failure"
