"""The texts that the scripts of the round and of “Nothing heard” show, by the name under which they ask for each."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "case": _("Case no. {id}"),
    "others": _("Unsent drafts of another login on this phone: {count}. Their inspector must log in to see them."),
    "clock": _("This phone's clock is {minutes} min off. The app corrects for that: check the time above."),
    "record-visit": _("Visit under way"),
    "record-measured": _("Measured"),
    "record-quiet": _("Nothing heard"),
    "record-closing": _("Nothing heard, closing the case"),
    "record-withdrawn": _("Withdrawal of “Nothing heard”"),
    "record-service": _("Service of a notice"),
    "record-typing": _("Draft: not finished"),
    "record-waiting": _("Waiting for a signal"),
    "record-login": _("Log in again to send it"),
    "record-refused": _("Not sent: it needs a correction"),
    "record-sending": _("Sending…"),
    "record-trouble": _("The server did not take it. It will be tried again"),
    "record-large": _("Too large to send. Remove the biggest file"),
    "record-goOn": _("Go on"),
    "record-patrol": _("Inspect here"),
    "record-saved": _("Sent"),
    "recordAndRetry": _("Record, and try again later"),
    "recordTheVisit": _("Record the visit"),
    "quietFuture": _("That is in the future. Check the date and the time."),
    "quietPartial": _("Give both the date and the time of the visit, or empty the field."),
}
