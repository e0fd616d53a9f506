"""Which queue a job waits in. Each has workers of its own, so that no queue delays another."""

from django.db.models import Q

REPORTS, IMPORTS, MAIL, GENERAL = ALL = ("reports", "imports", "mail", "general")

#: Any other job is general, and must be quick or rare.
ROUTES = {
    "reports.sign": REPORTS,
    "reports.sign_long": REPORTS,
    "recordings.read": IMPORTS,
    "monitoring.sum": IMPORTS,
    "stations.sum": IMPORTS,
    "stations.sum_new": IMPORTS,
    "defences.build_dossier": IMPORTS,
    "zoning.import": IMPORTS,
    "streets.import": IMPORTS,
    "sites.place": IMPORTS,
    "mail.send": MAIL,
    "mail.send_batch": MAIL,
}


def queue_for(handler: str) -> str:
    return ROUTES.get(handler, GENERAL)


def holding(queue: str) -> Q:
    """Return the filter that selects a queue's jobs."""
    if queue == GENERAL:
        return ~Q(handler__in=list(ROUTES))
    return Q(handler__in=[handler for handler in ROUTES if ROUTES[handler] == queue])


def in_broker(queue: str) -> str:
    """Return a queue's name in Celery's broker."""
    return "noiseapp" if queue == GENERAL else f"noiseapp-{queue}"
