"""The texts of the measuring screen's cards."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "point": _("The point"),
}
