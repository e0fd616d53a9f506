from django.urls import include, path

from noiseapp.api import problems
from noiseapp.portal import errors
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

handler400 = problems.or_page(errors.bad_request, 400, "This request cannot be read. Check its address and size.")
handler403 = "noiseapp.portal.errors.forbidden"
handler404 = problems.or_page(errors.not_found, 404, "There is no such route. Routes start with /api/v1/.")
handler500 = problems.or_page(errors.failure, 500, "Something went wrong on our side. Try again in a moment.")
