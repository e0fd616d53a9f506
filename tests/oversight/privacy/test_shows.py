"""A view that takes a record which may hold a complainant's data must declare what it shows."""

import re

from django.urls import URLResolver, get_resolver, path

from noiseapp.oversight.privacy import access_log, shows

RECORDS = """attachments cases complaints data-requests inspections monitoring photos points readings recordings reports
    tracks uploads monitoring/[a-z-]+ offline/stops offline/visits"""
TAKES_A_RECORD = re.compile(rf"^(staff|api/v\d+)/(.*/)?({'|'.join(RECORDS.split())})/<")
#: A plea's attachments come from the recipient of a notice, and not from a complainant.
OF_A_PLEA = "staff/pleas/"


def routes(patterns, prefix=""):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, f"{prefix}{each.pattern}")
        else:
            yield f"{prefix}{each.pattern}", each.callback


def undeclared(patterns):
    return [
        route
        for route, view in routes(patterns)
        if TAKES_A_RECORD.match(route) and not route.startswith(OF_A_PLEA) and access_log.declared(view) is None
    ]


def test_every_route_that_takes_such_a_record_declares_what_it_shows():
    everything = get_resolver().url_patterns
    assert sum(bool(TAKES_A_RECORD.match(route)) for route, _view in routes(everything)) > 100
    assert undeclared(everything) == [], "Give these views a decorator from noiseapp.oversight.privacy.shows."


def test_a_new_route_is_caught_until_it_declares():
    new = ["staff/points/<int:pk>/sketch/", "api/v1/inspections/<int:pk>/sketch/"]
    assert undeclared([path(each, lambda request, pk: None) for each in new]) == new
    assert undeclared([path(each, shows.no_personal_data(lambda request, pk: None)) for each in new]) == []
