"""The texts that say why a visit cannot be opened, or a record cannot be sent."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "logInFirst": _("Log in to go on. Anything that was not sent is safe on this phone."),
    "notYours": _("This login may not record that visit."),
    "noSuchVisit": _("There is no such case or visit. It may have been discarded."),
    "notOnPhone": _("This phone does not hold that visit, and the server cannot be reached. Try again with a signal."),
    "draftGone": _("That visit is no longer on this phone. Open it from the round or from its case."),
    "visitGone": _("This visit was discarded or handed over, so nothing more can be added to it."),
    "noStorage": _(
        "This browser does not let the site store data, so it cannot keep a visit. "
        "Allow cookies and site data for this site, or leave the private window."
    ),
    "broken": _("Something went wrong on this phone. What you had typed is kept."),
    "tooLarge": _("This file is too large to send. Remove it, and choose a smaller one."),
}
