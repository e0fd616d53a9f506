"""The words for the steps of a city's law."""

from evaluation.nbr10151 import words as nbr10151
from evaluation.translatable import gettext_noop

STEPS = {
    "rule_period": gettext_noop("Period, by the usual hours in the city's law"),
    "rule_period_by_exception": gettext_noop("Period, by the city's hours for this kind of day"),
    "rule_limit": gettext_noop("What the city's law allows in this period"),
    "buffer_limit": gettext_noop("What the city's law allows near a protected place"),
    "permit": gettext_noop("What the permit allows"),
}
FINDINGS = {"period_laxer_than_standard": nbr10151.FINDINGS["period_laxer_than_standard"]}
VALUES = {"evening": gettext_noop("Evening"), "ban": gettext_noop("Banned at this time")}
