"""The set-up checklist: what a city needs before its first report, and which of that it has.

Each private function checks one item, and returns whether it is done and the note to show.
"""

from typing import NamedTuple

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from evaluation.nbr10151.instruments import class_faults
from noiseapp.base.accounts import setup
from noiseapp.base.accounts.models import Settled, User
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.models import City, ReviewRule
from noiseapp.documents.reports import key_warnings
from noiseapp.documents.reports.keys import signing_key
from noiseapp.lib.phrases import PhraseError
from noiseapp.oversight.privacy.models import Policy
from noiseapp.registers.instruments import selectors as instruments
from noiseapp.registers.instruments.models import Grade, Instrument
from noiseapp.registers.rulebook.models import Rule
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.models import StreetFile
from noiseapp.registers.zoning import selectors as zoning


class Item(NamedTuple):
    code: str
    title: str
    address: str
    done: bool
    note: str
    #: False for what is recommended, and holds up no report.
    required: bool = True


def items() -> list[Item]:
    city, settled, people = City.current(), setup.settled(), list(User.objects.order_by("name", "pk"))
    administrators = ", ".join(each.name for each in people if each.may(May.ADMINISTER))
    return [
        Item("administrator", _("Administrator"), reverse("staff:people"), bool(administrators), administrators),
        Item("city", _("City name and crest"), reverse("staff:city"), *_city(city)),
        Item("zones", _("Zones"), *_zones(settled)),
        Item("streets", _("Streets and addresses"), reverse("staff:streets"), *_streets(), required=False),
        Item("limits", _("Limits"), reverse("staff:setup_limits"), *_limits(city, settled)),
        Item("instruments", _("Instruments"), reverse("staff:instruments"), *_instruments()),
        Item("key", _("Signing key"), reverse("staff:signing_key"), *_key(settled)),
        Item("staff", _("Staff"), reverse("staff:people"), *_staff(city, people)),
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
    """Return the address of the page that the zoning needs next, whether it is done, and the note."""
    if (current := zoning.map_on(timezone.localdate())) is None:
        if Settled.Topic.NO_MAP in settled:
            return reverse("staff:setup_zones"), True, _("The city has no zoning map.")
        return reverse("staff:setup_zones"), False, _("No map is in force. Load one, or say that the city has none.")
    if count := current.zones.filter(area_type="").count():
        note = _("Codes that still lack a type of area: %(count)s.") % {"count": count}
        return reverse("staff:classify", args=[current.pk]), False, note
    return reverse("staff:zones"), True, current.name


def _streets() -> tuple[bool, str]:
    loaded = [each.kind_name for each in StreetFile.objects.order_by("-kind")]
    if len(packs.current()) < len(loaded):
        return False, _("A street file is lost or damaged on the server, and is not in use. Send it again.")
    if loaded:
        return True, " · ".join(loaded)
    return False, _("Load two free files, so that maps show streets and addresses are suggested.")


def _limits(city: City, settled: set[str]) -> tuple[bool, str]:
    if Settled.Topic.LIMITS in settled:
        own = Rule.objects.exists()
        limits = _("The city's rules, and Table 3 where they are silent") if own else _("Limits in NBR 10151, Table 3")
        return True, f"{limits}. {city.get_decision_rule_display()}."
    return False, _("Keep Table 3 of NBR 10151 or enter the city's rules, and confirm the decision rule.")


def _instruments() -> tuple[bool, str]:
    today = timezone.localdate()
    fit = [each for each in instruments.with_history() if each.in_service and instruments.is_fit(each, today)]
    meters = {each.grade for each in fit if each.kind == Instrument.Kind.METER}
    calibrators = {each.grade for each in fit if each.kind == Instrument.Kind.CALIBRATOR}
    if any(not class_faults(meter, calibrator) for meter in meters for calibrator in calibrators):
        return True, _("A meter and a calibrator have valid certificates.")
    if meters == {Grade.TYPE_2}:
        return False, _("NBR 10151 admits no type 2 meter (5.1). Add one of class 1 or 2, or of type 0 or 1.")
    if meters and calibrators:
        return False, _("A class 2 calibrator serves only a class 2 meter (5.2). Add a class 1 calibrator.")
    if meters:
        return False, _("A calibrator with a valid certificate is still needed.")
    if calibrators:
        return False, _("A meter with a valid certificate is still needed.")
    return False, _("Add a meter and a calibrator, each with a valid certificate.")


def _key(settled: set[str]) -> tuple[bool, str]:
    try:
        key = signing_key()
    except PhraseError as error:
        return False, error.phrase.text(_)
    warnings = key_warnings.warnings(key)
    if not key.generated:
        return True, " · ".join([key.subject, *warnings])
    if Settled.Topic.OWN_KEY in settled:
        return True, " ".join([_("The self-made key, which is not ICP-Brasil."), *warnings])
    return False, _("Upload the city's ICP-Brasil A1 file, or keep the self-made key.")


def _staff(city: City, people: list[User]) -> tuple[bool, str]:
    inspectors = [each for each in people if each.may(May.INSPECT) and each.registration]
    if not inspectors:
        return False, _("Add at least one inspector, with a registration number.")
    if city.review_rule != ReviewRule.NONE:
        supervisors = {each for each in people if each.may(May.SUPERVISE)}
        if not (inspectors := [each for each in inspectors if supervisors - {each}]):
            return False, _("The city requires a review of reports. Add a supervisor other than the inspector.")
    return True, _("Inspectors who can sign: %(count)s.") % {"count": len(inspectors)}


def _retention() -> tuple[bool, str]:
    if months := Policy.current().retention_months:
        return True, _("Months from a case's closing to erasure") + f": {months}."
    return False, _("Say how long complainants' data is kept, and name the data protection officer.")
