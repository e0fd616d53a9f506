"""The forms that a resident fills in."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django import forms
from django.core import signing
from django.core.exceptions import ValidationError
from django.http import HttpRequest, QueryDict
from django.template.defaultfilters import filesizeformat
from django.utils.translation import gettext_lazy as _

from complaints import attachments, referrals
from complaints.forms import ComplaintForm
from complaints.models import Attachment
from complaints.referrals import Topic
from noiseapp.base.accounts import rate_limits
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.forms.common import Form
from noiseapp.base.forms.fields import MomentField, paragraph, ticks
from noiseapp.base.mail import services as mail

_SIGNER = signing.Signer(salt="held-attachment")


class _Files(forms.FileInput):
    """An input for several files, which carries the size limit for the page's script to check."""

    allow_multiple_selected = True

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        own = {"accept": "image/*,audio/*,video/*,.heic,.m4a", "data-sending": _("Sending…")}
        own |= {"data-most-bytes": str(attachments.MOST_BYTES), "data-too-large": attachments.over_limit_message()}
        return super().get_context(name, value, (attrs or {}) | own)


def files_field() -> forms.Field:
    words = _(
        "Up to %(count)s files and %(size)s MB. We remove the location, the device's details and the file's name. "
        "What can be seen or heard may still show where you are."
    )
    most = {"count": attachments.MOST_FILES, "size": attachments.MOST_MEGABYTES}
    return forms.Field(label=_("Photos, audio or video"), required=False, widget=_Files, help_text=words % most)


class AttachingForm(Form):
    """A form that takes files, and still has them when it comes back refused."""

    kept = ticks(_("Files already received"))

    def __init__(self, request: HttpRequest | None = None, **options: Any) -> None:
        """Bind the form to the request, if one is given, and hold that request's files at once."""
        super().__init__(data=request.POST.copy() if request else None, **options)
        self.fields["files"] = files_field()  # declared here, as `files` is also a form's own attribute
        self.order_fields(self.field_order)
        self.held: list[Attachment] = []
        self.refusals: list[ValidationError] = []
        #: Whether the form names files that are no longer held, because it was sent before or lay open for days.
        self.lost = False
        if request:
            self._receive(request)
        if not self.held:
            del self.fields["kept"]

    def _receive(self, request: HttpRequest) -> None:
        """Take back the files that were held earlier, hold the new ones, and list them all ticked under `kept`."""
        named = set(_unsigned(request.POST.getlist("kept")))
        self.held = list(Attachment.objects.filter(complaint=None, pk__in=named).select_related("file"))
        self.lost = len(self.held) < len(named)
        for upload in request.FILES.getlist("files"):
            if len(self.held) >= attachments.MOST_FILES:
                self.refusals.append(ValidationError(attachments.over_limit_message()))
                break
            try:
                self.held.append(attachments.hold(upload, rate_limits.network(request)))
            except ValidationError as refusal:
                self.refusals.append(refusal)
        choices = [
            (_SIGNER.sign(str(each.pk)), f"{each.get_kind_display()} {number} · {filesizeformat(each.file.size)}")
            for number, each in enumerate(self.held, 1)
        ]
        field: Any = self.fields["kept"]
        field.choices = choices
        data: Any = self.data
        data.setlist("kept", [value for value, _label in choices])

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        values.pop("kept", None)
        values.pop("files", None)
        for refusal in self.refusals:
            self.add_error("files", refusal)
        return values


def _unsigned(values: list[str]) -> Iterator[str]:
    """Yield the ids inside the signed values, and skip any whose signature is wrong."""
    for value in values:
        with suppress(signing.BadSignature):
            yield _SIGNER.unsign(value)


_ELSEWHERE = (Topic.TRAFFIC, Topic.AIRCRAFT, Topic.WORKPLACE)


class _Kinds(forms.RadioSelect):
    """The kinds of noise, with the referral for each that another body deals with."""

    template_name = "portal/complaints/kinds.html"
    referrals: dict[str, str]

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"referrals": self.referrals}


class PublicForm(AttachingForm, ComplaintForm):
    """The complaint form of the portal. It takes files, and refuses a noise that another body deals with."""

    field_order = [*ComplaintForm.field_order, "times", "frequency", "description", "kept", "files"]

    def __init__(self, request: HttpRequest | None = None) -> None:
        super().__init__(request)
        self.referrals = referrals.words()
        widget = _Kinds()
        widget.referrals = {each.value: self.referrals[each] for each in _ELSEWHERE}
        *usual, other = NoiseKind.choices
        choices = [*usual, *((each.value, each.label) for each in _ELSEWHERE), other]
        self.fields["kind"] = forms.ChoiceField(label=self.fields["kind"].label, choices=choices, widget=widget)
        if mail.configured():
            self.fields["email"].help_text = _("We write to you at each step, and can send your link again.")

    def clean_kind(self) -> str:
        kind: str = self.cleaned_data["kind"]
        if kind in _ELSEWHERE:
            raise ValidationError(self.referrals[kind])
        return kind


class UnsentForm(ComplaintForm):
    """The complaint form as it was typed, to be handed back in an outage. It reads no database."""

    kept = forms.Field(widget=forms.MultipleHiddenInput, required=False)
    field_order = [*ComplaintForm.field_order, "times", "frequency", "description", "files"]
    referrals = referrals.USUAL
    suggests = False

    def __init__(self, typed: QueryDict) -> None:
        several = {name: typed.getlist(name) for name in ("times", "kept")}
        super().__init__(initial={**typed.dict(), **several})
        self.fields["files"] = files_field()
        self.order_fields(self.field_order)


class ProofForm(Form):
    proof = forms.CharField(
        label=_("Address of the noise, or your telephone"),
        max_length=200,
        help_text=_("As you gave it in the complaint: the street and number, or the telephone number."),
    )
    name = forms.CharField(
        label=_("Your name"),
        max_length=120,
        required=False,
        help_text=_("Needed with the address, if you gave a name. If you gave only a telephone, type that above."),
    )

    unmarked = ("name",)


class RecoveryForm(Form):
    email = forms.EmailField(label=_("E-mail"), max_length=254, widget=forms.EmailInput({"autocomplete": "email"}))


class DiaryForm(Form):
    at = MomentField(label=_("When did you hear it?"), required=False)
    note = paragraph(_("What did you hear?"))

    unmarked = ("at",)


class MessageForm(AttachingForm):
    text = paragraph(_("Your message"))

    field_order = ["text", "kept", "files"]
    unmarked = ("text",)

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if not self.held and not self.refusals:
            self.require("text", _("Write a message, or choose a file."))
        return values
