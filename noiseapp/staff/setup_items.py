"""What a city needs before its first report, and how far its data shows that it has come."""

from typing import NamedTuple

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.accounts import setup
from noiseapp.accounts.models import Settled, User
from noiseapp.accounts.roles import May
from noiseapp.core.models import City
from noiseapp.instruments import selectors as instruments
from noiseapp.instruments.models import Instrument
from noiseapp.phrases import PhraseError
from noiseapp.privacy.models import Policy
from noiseapp.reports.keys import signing_key
from noiseapp.rulebook.models import Rule
from noiseapp.zoning import selectors as zoning


class Item(NamedTuple):
    code: str
    title: str
    address: str
    done: bool
    note: str


def items() -> list[Item]:
    city, settled, people = City.current(), setup.settled(), list(User.objects.order_by("name", "pk"))
    administrators = ", ".join(each.name for each in people if each.may(May.ADMINISTER))
    return [
        Item("administrator", _("Administrator"), reverse("staff:people"), bool(administrators), administrators),
        Item("city", _("City name and crest"), reverse("staff:city"), *_city(city)),
        Item("zones", _("Zones"), *_zones(settled)),
        Item("limits", _("Limits"), reverse("staff:setup_limits"), *_limits(city, settled)),
        Item("instruments", _("Instruments"), reverse("staff:instruments"), *_instruments()),
        Item("key", _("Signing key"), reverse("staff:signing_key"), *_key(settled)),
        Item("staff", _("Staff"), reverse("staff:people"), *_staff(people)),
        Item("retention", _("Retention and data officer"), reverse("staff:privacy_policy"), *_retention()),
    ]


def _city(city: City) -> tuple[bool, str]:
    if not city.name:
        return False, _("Give the name, state and department that head every document.")
    if not city.keeps_local_time():
        return False, _("The server's time zone is not that of your state, so no inspection can be concluded.")
    name = f"{city.name} – {city.state}"
    return True, name if city.crest else _("%(city)s, with no crest.") % {"city": name}


def _zones(settled: set[str]) -> tuple[str, bool, str]:
    if (current := zoning.map_on(timezone.localdate())) is None:
        if Settled.Topic.NO_MAP in settled:
            return reverse("staff:setup_zones"), True, _("The city has no zoning map.")
        return reverse("staff:setup_zones"), False, _("No map is in force. Load one, or say that the city has none.")
    if count := current.zones.filter(area_type="").count():
        note = _("Codes that still lack a type of area: %(count)s.") % {"count": count}
        return reverse("staff:classify", args=[current.pk]), False, note
    return reverse("staff:zones"), True, current.name


def _limits(city: City, settled: set[str]) -> tuple[bool, str]:
    if Settled.Topic.LIMITS in settled:
        own = Rule.objects.exists()
        limits = _("The city's rules, and Table 3 where they are silent") if own else _("Limits in NBR 10151, Table 3")
        return True, f"{limits}. {city.get_decision_rule_display()}."
    return False, _("Keep Table 3 of NBR 10151 or enter the city's rules, and confirm the decision rule.")


def _instruments() -> tuple[bool, str]:
    today = timezone.localdate()
    fit = {
        each.kind
        for each in instruments.with_history()
        if each.in_service and not instruments.faults(each, today) and not instruments.microphone_faults(each, today)
    }
    meter, calibrator = Instrument.Kind.METER in fit, Instrument.Kind.CALIBRATOR in fit
    if meter and calibrator:
        return True, _("A meter and a calibrator have valid certificates.")
    if meter:
        return False, _("A calibrator with a valid certificate is still needed.")
    if calibrator:
        return False, _("A meter with a valid certificate is still needed.")
    return False, _("Add a meter and a calibrator, each with a valid certificate.")


def _key(settled: set[str]) -> tuple[bool, str]:
    try:
        key = signing_key()
    except PhraseError as error:
        return False, error.phrase.text(_)
    if not key.generated:
        return True, key.subject
    if Settled.Topic.OWN_KEY in settled:
        return True, _("The self-made key, which is not ICP-Brasil.")
    return False, _("Upload the city's ICP-Brasil A1 file, or keep the self-made key.")


def _staff(people: list[User]) -> tuple[bool, str]:
    if count := sum(each.may(May.INSPECT) and bool(each.registration) for each in people):
        return True, _("Inspectors who can sign: %(count)s.") % {"count": count}
    return False, _("Add at least one inspector, with a registration number.")


def _retention() -> tuple[bool, str]:
    if months := Policy.current().retention_months:
        return True, _("Months from a case's closing to erasure") + f": {months}."
    return False, _("Say how long complainants' data is kept, and name the data protection officer.")
