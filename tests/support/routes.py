"""Every route that needs no login, by what opens it. See also tests/staff/routes and tests/integrations/api/routes."""

from itertools import product

from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from complaints import emails
from noiseapp.base.accounts.services import create_key
from noiseapp.documents.reports.models import Copy
from noiseapp.integrations.open311.models import Request

#: For each key, its routes.
KEYED = {
    "nothing": """
        portal:complain portal:ask_for_code portal:certificate portal:crest portal:language portal:health
        portal:ready portal:recover portal:defence portal:privacy portal:erased portal:addresses
        portal:statistics portal:statistics_csv portal:statistics_json portal:map_sources portal:street_tile
        portal:zone_tile
        open311:discovery open311:services open311:service open311:requests open311:request
        offline:app offline:shortcut offline:worker offline:manifest staff:login staff:logout api:schema api:docs
        staff:login_code staff:forgot staff:reset_link staff:reset""",
    "private link": """
        portal:track portal:again portal:write portal:withdraw portal:choose_mail portal:attachment
        portal:my_data portal:export_my_data portal:erase_my_data""",
    "stop link": "portal:stop_mail",
    "any copy's code": "portal:check",
    "public copy's code": "portal:public_copy",
    "notice's code": """
        portal:notice portal:notice_file portal:notice_report portal:dossier portal:read_decision portal:file_plea
        portal:plea_receipt""",
    "erasure link": "portal:erase_others",
    "set-up link": "setup_link first_administrator",
    "phone's ticket": "offline:deliver",
    "Open311 key": "open311:updates",
    "no Open311 key": "open311:unknown",
    "metrics key": "portal:metrics",
}


def _walk(patterns, prefix=""):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from _walk(each.url_patterns, f"{each.namespace}:" if each.namespace else prefix)
        else:
            yield f"{prefix}{each.name}", each


def everything():
    """Each route of the project, by its full name."""
    return dict(_walk(get_resolver().url_patterns))


def arguments(token, complaint, notice):
    """For each key, the values that each part of an address can take."""
    copies = Copy.objects.order_by("pk")
    listed = Request.objects.get(complaint=complaint)
    return {
        "nothing": {
            "token": ["none-is-live"],
            "code": ["en"],
            "service": ["music"],
            "request_id": [listed.code],
            "form": ["xml", "json"],
        },
        "Open311 key": {"form": ["xml", "json"]},
        "no Open311 key": {},
        "metrics key": {},
        "private link": {"token": [token], "pk": [each.pk for each in complaint.attachments.all()]},
        "stop link": {"token": [emails.stop_token(complaint)]},
        "any copy's code": {"code": [each.code for each in copies]},
        "public copy's code": {"code": [each.code for each in copies if each.is_public]},
        "notice's code": {"code": [notice.code], "protocol": [each.protocol for each in notice.pleas.all()]},
        "erasure link": {"token": ["none-is-live"]},
        "set-up link": {"token": ["none-is-live"]},
        "phone's ticket": {},
    }


def addresses(names, values):
    """Each route's name and address, once for each value that it can take."""
    routes = everything()
    for name in names.split():
        parts = list(routes[name].pattern.converters)
        assert all(values[each] for each in parts), name
        for chosen in product(*(values[each] for each in parts)):
            yield name, reverse(name, args=chosen)


def program(*scopes):
    return Client(headers={"Authorization": f"Bearer {create_key('Program', scopes, rate_limit=None)}"})
