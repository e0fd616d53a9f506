"""The filter of the list of reports, and the upload of a countersigned copy."""

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from noiseapp.base.forms.common import Form
from noiseapp.documents.assessments.models import Verdict
from noiseapp.documents.reports.models import Document
from noiseapp.staff.forms import DaysForm, choice_filter

KINDS = {
    Document.Kind.INSPECTION: _("Inspection"),
    Document.Kind.MONITORING: _("Monitoring"),
    Document.Kind.ROOM: _("Study of a room"),
    Document.Kind.BUILDING: _("Study of a building"),
}
_IN_FORCE = Q(signed_at__isnull=False, annulled_at=None, superseded_at=None)
STATUSES = {
    "in_force": (_("In force"), _IN_FORCE & Q(doubted_at=None)),
    "in_doubt": (_("In doubt"), _IN_FORCE & Q(doubted_at__isnull=False)),
    "pending": (_("Being signed"), Q(signed_at=None, annulled_at=None, superseded_at=None)),
    "superseded": (_("Superseded"), Q(superseded_at__isnull=False, annulled_at=None)),
    "annulled": (_("Annulled"), Q(annulled_at__isnull=False)),
}
_ANY = _("No filter")


class FilterForm(DaysForm):
    q = forms.CharField(label=_("Number or place"), max_length=100, required=False)
    kind = choice_filter(_("Kind of report"), KINDS.items(), blank=_ANY)
    verdict = choice_filter(_("Result"), Verdict.choices, blank=_ANY)
    standing = choice_filter(_("Status"), [(name, words) for name, (words, _q) in STATUSES.items()], blank=_ANY)

    field_order = ["q"]


class CountersignForm(Form):
    file = forms.FileField(label=_("Signed PDF"), widget=forms.FileInput({"accept": "application/pdf"}))
