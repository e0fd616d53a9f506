"""The texts that say how far a record has come on its way to the server."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "ready": _("Waiting for a signal"),
}
