"""The pages of a point's readings and recordings, typed or from the meter's files."""

from django.utils.translation import gettext_lazy as _

from noiseapp.fieldwork.inspections.models import Sound

ADVICE = {
    Sound.TOTAL: _("With the source running. Leave out sounds that have nothing to do with it (9.2.1)."),
    Sound.RESIDUAL: _("At the same point, with the source off (9.2.2)."),
}
