"""The one rate limiter: for floods, for guesses at a password or a code, and for API keys.

Declare a `Limit` beside the code that it protects, and call `spend`. Each use is a row of `Attempt`, so every process
and host sees one count. Rows are named by keyed digests, so no login, IP address or e-mail address is stored.
An API key's requests and an address box's must cost no database write, so `request_counts` stores those.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from ipaddress import IPv6Address, ip_address, ip_network
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from noiseapp.base.accounts import request_counts
from noiseapp.base.accounts.models import ApiKey, Attempt

MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)


class Limit(NamedTuple):
    """At most `most` uses in any span of `within`."""

    #: One word, which no other limit has.
    name: str
    most: int
    within: timedelta


#: A limit, and who is counted under it.
Counter = tuple[Limit, object]


@transaction.atomic
def spend(limit: Limit, who: object, uses: int = 1) -> bool:
    """Count some uses, or return False if too few are left. A refusal is not counted."""
    if wait([(limit, who)], uses):
        return False
    _record([(limit, who)] * uses)
    return True


def reserve(counters: Sequence[Counter], login: str = "") -> list[int]:
    """Count one use under every counter or under none, and return the ids of the new rows.

    The rows are written and then counted again, so tries sent at once cannot outrun a limit. That needs each try to see
    the others' rows, so call this outside any transaction.
    """
    if wait(counters):
        return []
    reserved = _record(counters, login)
    if wait(counters, uses=0):
        Attempt.objects.filter(pk__in=reserved).delete()
        return []
    return reserved


def wait(counters: Sequence[Counter], uses: int = 1) -> timedelta:
    """Return how long it is until every counter has room for these uses. That is zero, and false, if all have it."""
    now, waits = timezone.now(), [timedelta()]
    for limit, who in counters:
        if uses > limit.most:
            return limit.within
        ends = counted(limit, who).order_by("-until").values_list("until", flat=True)
        waits += [until - now for until in ends[limit.most - uses :][:1]]
    return max(waits)


def counted(limit: Limit, who: object) -> QuerySet[Attempt]:
    """Return the uses that still count."""
    return Attempt.objects.filter(counter=_name(limit, who), until__gt=timezone.now())


def _record(counters: Sequence[Counter], login: str = "") -> list[int]:
    now, digest = timezone.now(), keyed(login)
    rows = [Attempt(counter=_name(limit, who), login=digest, until=now + limit.within) for limit, who in counters]
    return [each.pk for each in Attempt.objects.bulk_create(rows)]


def _name(limit: Limit, who: object) -> str:
    return keyed(f"{limit.name} {who}")


def keyed(text: str) -> str:
    """Return a digest that only the holder of the secret key can match to the text."""
    return salted_hmac("noiseapp.lockout", ascii(text), algorithm="sha256").hexdigest()[:32]


def spend_unwritten(limit: Limit, who: object) -> bool:
    """Count a use with no database write, or return False if this minute's are spent. `within` must be a minute.

    Callers share 4096 counts for each limit, so that strangers cannot fill the disk and no count points to one of them.
    """
    assert limit.within.total_seconds() == request_counts.WINDOW_SECONDS
    earlier, _seconds_left = request_counts.add(f"{limit.name}-{_name(limit, who)[:3]}")
    return earlier < limit.most


def spend_request(key: ApiKey) -> int:
    """Count an API key's request. Return 0 if it may go on, or else the seconds to wait."""
    earlier, seconds_left = request_counts.add(key.digest[:32])
    return math.ceil(seconds_left) if key.rate_limit and earlier >= key.rate_limit else 0


def last_request(key: ApiKey) -> datetime | None:
    """Return when an API key was last used, if ever."""
    last = request_counts.last(key.digest[:32])
    return datetime.fromtimestamp(last, UTC) if last else None


def network(request: HttpRequest) -> str:
    """Return the IP address that a request came from or, for IPv6, its /64.

    Of `X-Forwarded-For`, only what the city's own proxies added is believed.
    """
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    hops = [each.strip() for each in hops if each.strip()] or [""]
    client = hops[-1 - settings.PROXIES] if len(hops) > settings.PROXIES else hops[-1]
    if client.startswith("[") or client.count(":") == 1:  # some proxies add the port
        client = client.removeprefix("[").partition("]" if "]" in client else ":")[0]
    with suppress(ValueError):
        address = ip_address(client)
        if isinstance(address, IPv6Address):
            return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return str(client)


def mailbox(address: str) -> str:
    """Return one spelling for the e-mail addresses that commonly reach the same person."""
    local, _, domain = address.lower().rpartition("@")
    return f"{local.partition('+')[0].replace('.', '')}@{domain}"
