"""The forms of schedules of penalties, of issuing a notice, and of what staff record about one."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.core.localtime import this_minute
from noiseapp.base.forms.common import Form, Section
from noiseapp.base.forms.fields import DayField, MomentField, PastDayField, paragraph, radios, whole_field
from noiseapp.enforcement.notices import issuing, offences, signatures
from noiseapp.enforcement.notices.amounts import Proposal
from noiseapp.enforcement.notices.examples import EXAMPLES
from noiseapp.enforcement.notices.models import MEASURED, Ground, Notice, Schedule
from noiseapp.enforcement.notices.offences import Offence
from noiseapp.staff.forms import ExactField, Filter, choice_filter

_BAND = ("above", "up_to", "grade", "amount")


class ScheduleForm(Form):
    sections = {
        "basis": Section(_("Amounts")),
        "repeat_days": Section(_("Repeat offences")),
        "defence_days": Section(_("Deadlines, in days")),
    }

    citation = forms.CharField(label=_("Law and article"), max_length=200)
    valid_from = DayField(label=_("First day in force"))
    valid_until = DayField(
        label=_("Last day in force"), required=False, help_text=_("With none, it holds until a later one begins.")
    )
    unverified = forms.BooleanField(
        label=_("Not yet checked against the law, so it supports no notice"), required=False
    )
    basis = radios(_("Bands are by"), Schedule.Basis.choices, initial=Schedule.Basis.DECIBELS)
    unit = forms.CharField(
        label=_("Reference unit"), max_length=20, required=False, help_text=_("Like UFM. Leave it empty for reais.")
    )
    repeat_days = whole_field(_("Days for which an earlier offence counts"), 1, 3660, required=False)
    multipliers = forms.CharField(
        label=_("Multipliers"),
        max_length=60,
        required=False,
        help_text=_("For the second offence, the third and so on, like 2; 3. The last one goes on applying."),
    )
    closure_from = whole_field(_("Closure from offence number"), 2, 20, required=False)
    defence_days = whole_field(_("To file a defence"), 1, 365)
    appeal_days = whole_field(_("To appeal"), 1, 365)
    payment_days = whole_field(
        _("To pay"), 1, 365, help_text=_("Where the time to defend or to appeal is longer, payment waits for its end.")
    )
    working_days = forms.BooleanField(label=_("Count only working days"), required=False)
    desk = forms.CharField(label=_("Where a defence is handed in on paper"), max_length=300, required=False)
    how_to_pay = forms.CharField(label=_("How to pay"), max_length=300, required=False)

    def clean_unit(self) -> str:
        return str(self.cleaned_data["unit"]).upper()[:20]

    def clean_multipliers(self) -> list[str]:
        text = self.cleaned_data["multipliers"].strip(" ;,")
        typed = re.split(r",?[\s;]+", text) if text else []
        # A comma is surely decimal only where something else separates the list's items.
        if re.search(r"\d,\d", text) and (len(typed) == 1 or re.search(r",\s|,\d+,", text)):
            words = _("A comma here can be read in two ways. Type 2; 3 for two multipliers, or 2.3 for one.")
            raise ValidationError(words)
        multipliers = [ExactField(digits=2).clean(each) for each in typed]
        if any(each < 1 for each in multipliers):
            raise ValidationError(_("A multiplier is 1 or more."))
        return [str(each) for each in multipliers]


class BandsForm(Form):
    """Edits all of a schedule's bands at once, with spare rows for new ones."""

    def __init__(self, *args: Any, schedule: Schedule, **options: Any) -> None:
        bands = list(schedule.bands.all())
        initial = {f"{name}_{row}": getattr(band, name) for row, band in enumerate(bands) for name in _BAND}
        options["initial"] = initial
        super().__init__(*args, **options)
        self.size, self.sections = max(len(bands) + 2, 4), {}
        sign = "%" if schedule.basis == Schedule.Basis.PERCENT else "dB"
        edge: dict[str, Any] = {"places": 1, "digits": 3, "zero": True, "required": False}
        for row in range(self.size):
            self.sections[f"above_{row}"] = Section(_("Band %(number)s") % {"number": row + 1})
            self.fields |= {
                f"above_{row}": ExactField(label=_("More than (%s)") % sign, **edge),
                f"up_to_{row}": ExactField(label=_("Up to (%s)") % sign, **edge),
                f"grade_{row}": forms.CharField(label=_("Grade of the offence"), max_length=40, required=False),
                f"amount_{row}": ExactField(label=f"{_('Sum')} ({schedule.unit or 'R$'})", required=False),
            }
        self.unmarked = tuple(self.fields)

    def clean(self) -> dict[str, Any]:
        values, rows = super().clean(), []
        for row in range(self.size):
            band = {name: values.get(f"{name}_{row}") for name in _BAND}
            if any(each not in (None, "") for each in band.values()):
                for name in ("above", "grade", "amount"):
                    self.require(f"{name}_{row}", _("Fill this in, or empty the whole band."))
                rows.append(band)
        return {"rows": rows}


class SumForm(Form):
    unmarked = ("name",)

    ground = radios(_("Offence"), Ground.choices)
    name = forms.CharField(label=_("Its name, if it is another offence"), max_length=120, required=False)
    citation = forms.CharField(label=_("Law and article"), max_length=200)
    grade = forms.CharField(label=_("Grade of the offence"), max_length=40)
    amount = ExactField(label=_("Sum"))

    def __init__(self, *args: Any, unit: str, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["amount"].label = f"{_('Sum')} ({unit or 'R$'})"


class UnitValueForm(Form):
    year = whole_field(_("Year"), 1990, 2090)
    value = ExactField(label=_("Its value, in reais"), places=4, digits=6)


class ExampleForm(Form):
    example = radios(_("Unverified example"), [(code, each.name) for code, each in EXAMPLES.items()])


_PRINTED = _("The recipient reads this. Write nothing that could show who complained, or where they live.")


class OffenceForm(Form):
    offence = radios(_("Offence"), ())
    at = MomentField(label=_("When it was seen"), initial=this_minute)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        own = offences.own_names()
        usual = [(each.value, each.label) for each in Ground if each not in (*MEASURED, Ground.OWN)]
        self.fields["offence"] = radios(_("Offence"), usual + [(f"own:{name}", name) for name in own])


class OrderForm(Form):
    """Asks what a new notice says. It leaves out the fields that do not apply to the offence or the proposal."""

    unmarked = ("amount", "override_reason", "waiver", "waiver_reason")

    kind = radios(_("Kind of notice"), Notice.Kind.choices)
    amount = ExactField(label=_("Fine, in reais"), required=False, help_text=_("Only a fine or a closure carries it."))
    override_reason = paragraph(_("Reason, if you depart from the proposal"), help_text=_PRINTED)
    facts = paragraph(_("What was seen"), required=True, help_text=_PRINTED)
    instructions = paragraph(_("What the recipient must do"), help_text=_PRINTED)
    waiver = choice_filter(_("The law's exception"), issuing.Waiver.choices, blank="—")
    waiver_reason = paragraph(_("Why it applies"), help_text=_PRINTED)
    recipient = forms.CharField(label=_("Name of the person or company"), max_length=160)
    recipient_email = forms.EmailField(
        label=_("Recipient's e-mail"),
        required=False,
        max_length=254,
        help_text=_("To tell them if the notice is suspended. It does not serve the notice."),
    )
    namesake = forms.BooleanField(label=_("I checked that the name above is the recipient's own"), required=False)

    def __init__(self, *args: Any, offence: Offence, proposal: Proposal, **options: Any) -> None:
        options["initial"] = {"kind": proposal.kind, "amount": proposal.amount, "recipient": offence.place["name"]}
        super().__init__(*args, **options)
        if offence.report:
            del self.fields["facts"]
        if proposal.obstacle or not proposal.guidance_first:
            del self.fields["waiver"], self.fields["waiver_reason"]
        if proposal.obstacle:
            del self.fields["amount"], self.fields["override_reason"]


class ServiceForm(Form):
    unmarked = ("proof",)

    how = radios(_("How it was served"), Notice.Service.choices)
    on = PastDayField(
        label=_("Day of service"),
        initial=timezone.localdate,
        help_text=_("By post, the day on the receipt. By publication, the day on which your law deems it served."),
    )
    proof = forms.CharField(
        label=_("Proof"),
        max_length=300,
        required=False,
        help_text=_("Who received it, the witnesses, the tracking number or the gazette's edition."),
    )


def _unremembered(label: Any, most: int, **attrs: str) -> forms.CharField:
    """Return a field that the browser does not fill in, since it would offer the last door's names at the next."""
    widget = forms.TextInput({"autocomplete": "off", "spellcheck": "false", **attrs})
    return forms.CharField(label=label, max_length=most, required=False, widget=widget)


class DoorForm(Form):
    """A service at the door, as the phone delivers it. Phones store its fields' names, so those must not change."""

    unmarked = ("receiver", "cannot_sign", "witness_1", "document_1", "witness_2", "document_2")

    notice = forms.IntegerField(min_value=1, max_value=2**62, widget=forms.HiddenInput)
    at = MomentField(label=_("Time of service"), seconds=True)
    how = forms.ChoiceField(
        label=_("The person at the door"),
        choices=[(Notice.Service.IN_PERSON, _("Receives it")), (Notice.Service.REFUSED, _("Refuses"))],
        initial=Notice.Service.IN_PERSON,
        widget=forms.RadioSelect({"class": "pair"}),
    )
    receiver = _unremembered(_("Full name"), 160, autocapitalize="words")
    role = _unremembered(_("Identity document or role"), 80)
    signature = forms.CharField(label=_("Signature"), required=False, widget=forms.HiddenInput)
    cannot_sign = forms.BooleanField(label=_("I received it, but cannot sign on the screen"), required=False)
    witness_1 = _unremembered(_("First witness's name"), 160, autocapitalize="words")
    document_1 = _unremembered(_("First witness's document"), 40)
    witness_2 = _unremembered(_("Second witness's name"), 160, autocapitalize="words")
    document_2 = _unremembered(_("Second witness's document"), 40)

    def clean_signature(self) -> signatures.Strokes:
        return signatures.read(self.cleaned_data["signature"])


class PaymentForm(Form):
    amount = ExactField(label=_("Amount paid, in reais"))
    paid_on = PastDayField(label=_("Day of payment"), initial=timezone.localdate)
    reference = forms.CharField(label=_("Number of the receipt"), max_length=80)


class ReasonForm(Form):
    reason = paragraph(_("Reason"), required=True, help_text=_("Only staff read this."))


class PenaltyReviewForm(ReasonForm):
    """Settles a penalty that is held for review."""

    amount = ExactField(
        label=_("Lower fine, in reais"), required=False, help_text=_("Leave it empty to keep the fine.")
    )
    was_large = forms.BooleanField(label=_("It was not a small business on the day of the offence"), required=False)

    def __init__(self, *args: Any, unguided: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        if not unguided:
            del self.fields["was_large"]


class SuspensionForm(ReasonForm):
    field_order = ["decision"]
    decision = radios(_("Decision"), [("confirm", _("Confirm the notice")), ("cancel", _("Cancel the notice"))])


class NotifiedForm(Form):
    how = paragraph(_("How and when they were told"), required=True)


NEEDS = (
    ("suspended", _("Suspended")),
    ("tell", _("Recipient to be told")),
    ("recount", _("Penalty to review")),
    ("overdue", _("Payment overdue")),
    ("unpaid", _("Not paid")),
    ("paid", _("Paid")),
)


class FilterForm(Filter):
    q = forms.CharField(label=_("Number, place or recipient"), required=False, max_length=100)
    kind = choice_filter(_("Kind of notice"), Notice.Kind.choices, blank="—")
    ground = choice_filter(_("Offence"), Ground.choices, blank="—")
    state = choice_filter(_("Stage"), Notice.State.choices, blank="—")
    only = choice_filter(_("Show only"), NEEDS, blank="—")
    since = DayField(label=_("Issued from"), required=False)
    until = DayField(label=_("Issued until"), required=False)
