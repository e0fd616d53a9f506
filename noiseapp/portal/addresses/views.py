"""Suggests addresses. It reads only the street files, so it can reveal no site, case or establishment."""

from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from noiseapp.base.accounts import rate_limits
from noiseapp.base.accounts.access import public
from noiseapp.base.accounts.rate_limits import MINUTE, Limit
from noiseapp.base.forms.common import printable
from noiseapp.registers.streets import suggestions

#: An address takes about ten requests, and a carrier puts many residents behind one IP address.
NETWORK_SUGGESTIONS = Limit("suggestions", 600, MINUTE)
#: What each member of staff still has when their network has used up its minute.
STAFF_SUGGESTIONS = Limit("staff_suggestions", 300, MINUTE)


def _has_room(request: HttpRequest) -> bool:
    """Count the request. The network's limit comes first, as it takes queries to learn who is logged in."""
    if rate_limits.spend_unwritten(NETWORK_SUGGESTIONS, rate_limits.network(request)):
        return True
    return request.user.is_authenticated and rate_limits.spend_unwritten(STAFF_SUGGESTIONS, request.user.pk)


@public
@csrf_exempt  # it changes nothing, and a resident may block cookies
@require_POST  # so that what is typed reaches no proxy's log
def suggest(request: HttpRequest) -> JsonResponse:
    if not _has_room(request):
        return JsonResponse({"results": []}, status=429, headers={"Retry-After": str(MINUTE.seconds)})
    if len(text := request.POST.get("q", "")) > suggestions.LONGEST_TEXT:
        return JsonResponse({"results": []}, status=400)
    return JsonResponse({"results": [each._asdict() for each in suggestions.suggest(printable(text))]})
