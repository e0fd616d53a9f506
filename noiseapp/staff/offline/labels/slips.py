"""The texts that name a slip, a limit or what is needed next."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "future": _("That is in the future. Check the date and the time."),
}
