import sys

from django.http import HttpRequest, HttpResponse
from django.urls import include, path

from noiseapp.base.core import outages
from noiseapp.integrations.api import problems
from noiseapp.integrations.open311 import formats
from noiseapp.portal import errors, outages as outage_pages
from noiseapp.staff.setup import first_run

urlpatterns = [
    path("setup/", first_run.administrator, name="first_administrator"),
    path("setup/<slug:token>/", first_run.open_link, name="setup_link"),
    path("staff/", include("noiseapp.staff.urls")),
    path("", include("noiseapp.staff.offline.app_urls")),
    path("api/v1/", include("noiseapp.integrations.api.urls")),
    path("open311/v2/", include("noiseapp.integrations.open311.urls")),
    path("", include("noiseapp.portal.urls")),
]

handler400 = problems.or_page(errors.bad_request, 400, "This request cannot be read. Check its address and size.")
handler403 = "noiseapp.portal.errors.forbidden"
handler404 = problems.or_page(errors.not_found, 404, "There is no such route. Routes start with /api/v1/.")
_fault = problems.or_page(errors.failure, 500, "Something went wrong on our side. Try again in a moment.")


def handler500(request: HttpRequest) -> HttpResponse:
    """Answer an outage with 503 and advice, in the form that the caller reads, and any other error with 500.

    Django calls this while the exception is being handled, whether a view or a middleware raised it.
    """
    if (outage := outages.cause_of(sys.exception())) is None:
        return _fault(request)
    advice = f"{outage.value} Send the same request again in a minute, with the same Idempotency-Key if it had one."
    response: HttpResponse
    if request.path_info.startswith("/api/"):
        response = problems.plain(503, advice)
    elif request.path_info.startswith("/open311/"):
        form = "json" if request.path_info.endswith(".json") else "xml"
        response = formats.refuse(form, formats.RefusalError(503, advice))
    else:
        response = outage_pages.page(request, outage)
    response["Retry-After"] = outages.RETRY_SECONDS
    return response
