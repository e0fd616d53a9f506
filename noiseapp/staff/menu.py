"""The menu, which lists every part of the staff area that the user may enter."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import resolve
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, admits, requires
from noiseapp.base.accounts.roles import May
from noiseapp.staff.pages import link

_GROUPS = {
    _("In the field"): {
        "tonight": _("Tonight"),
        "limit_here": _("What is the limit here?"),
        "campaigns": _("Monitoring"),
        "stations": _("Stations"),
        "studies": _("Studies"),
    },
    _("At the desk"): {
        "queue": _("Cases"),
        "reports": _("Reports"),
        "notices": _("Notices"),
        "pleas": _("Defences and appeals"),
        "resident_messages": _("Messages from residents"),
        "dashboard": _("Dashboard"),
    },
    _("Registers"): {
        "sites": _("Sites"),
        "zones": _("Zones"),
        "streets": _("Streets and addresses"),
        "rulebook": _("Rulebook"),
        "schedules": _("Schedules of penalties"),
        "instruments": _("Instruments"),
    },
    _("Privacy"): {
        "data_requests": _("Data requests"),
        "looks": _("Log of looks"),
        "privacy_policy": _("Retention and data officer"),
    },
    _("Administration"): {
        "people": _("Staff"),
        "login_policy": _("Two-factor login"),
        "city": _("City"),
        "referrals": _("Referrals to other bodies"),
        "outbox": _("Undelivered e-mail"),
        "jobs": _("Background jobs"),
        "webhooks": _("Webhooks"),
        "api_keys": _("API keys"),
        "setup": _("Set-up"),
    },
}


@requires(May.ENTER)
def menu(request: StaffRequest) -> HttpResponse:
    groups = {}
    for title, entries in _GROUPS.items():
        links = [link(words, route) for route, words in entries.items()]
        groups[title] = [each for each in links if admits(resolve(each.address).func, request.user)]
    return render(request, "staff/menu.html", {"title": _("Menu"), "groups": groups})
