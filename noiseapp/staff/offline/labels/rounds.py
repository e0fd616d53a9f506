"""The texts of the round on the phone, and of “Nothing heard”."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "case": _("Case no. {id}"),
}
