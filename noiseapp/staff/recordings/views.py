"""The pages of an upload, the download of a recording, and the list of remembered answers."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext, gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.records import reference
from noiseapp.base.files import services as files
from noiseapp.base.forms.common import Form
from noiseapp.fieldwork.inspections import corrections, measuring_screen
from noiseapp.fieldwork.inspections.evidence.uploads import AT_A_POINT
from noiseapp.fieldwork.recordings import answers, intake
from noiseapp.fieldwork.recordings.forms import form_for, question_key
from noiseapp.fieldwork.recordings.labels import answer_text
from noiseapp.fieldwork.recordings.models import Delivery, Recording, RememberedAnswer
from noiseapp.monitoring.campaigns import corrections as campaign_corrections
from noiseapp.oversight.privacy import shows
from noiseapp.staff.pages import IN_VISIT, Link, confirmation, editor, link

_TEMPLATE = "staff/recordings/delivery.html"


def next_address(delivery: Delivery) -> str:
    """Return where to send the user: to the record if the upload is done, or else to the upload's page."""
    done = delivery.status == Delivery.Status.DONE
    return delivery.address if done else reverse("staff:delivery", args=[delivery.pk])


def _frame(upload: Delivery) -> str:
    return IN_VISIT if upload.purpose == AT_A_POINT else ""


def _own(request: StaffRequest, pk: int) -> Delivery:
    delivery = get_object_or_404(Delivery, pk=pk)
    if delivery.sender_id != request.user.pk:
        raise PermissionDenied
    return delivery


@requires(May.SEE_EVIDENCE)
@shows.home_measurements_of_upload
def delivery(request: StaffRequest, pk: int) -> HttpResponse:
    """Show an upload's progress, its question, or why it stopped."""
    upload = _own(request, pk)
    asking = upload.status == Delivery.Status.ASKING
    stale = request.method == "POST" and not (asking and request.POST.get("about") == question_key(upload.question))
    if upload.status == Delivery.Status.DONE or stale:
        return redirect(next_address(upload))
    recordings = list(upload.recordings.select_related("file").order_by("pk"))
    back = Link(_("Back"), upload.address)
    context = {"delivery": upload, "recordings": recordings, "answered": any(each.answers for each in recordings)}
    context["frame"] = _frame(upload)
    if not asking:
        reading = upload.status == Delivery.Status.READING
        title = _("Reading the file") if reading else _("The file was not added")
        return render(request, _TEMPLATE, context | {"title": title, "back": back, "reading": reading})

    def save(values: dict[str, Any]) -> str:
        intake.answer(upload, **values)
        return next_address(upload)

    form, title = form_for(upload.question), _("A question about the file")
    return editor(
        request, form, save, title=title, back=back, template=_TEMPLATE, context=context, question=upload.question
    )


@requires(May.SEE_EVIDENCE)
@shows.home_measurements_of_upload
def settle(request: StaffRequest, pk: int) -> HttpResponse:
    """Discard an upload, retry it, or ask its questions again."""
    upload, action = _own(request, pk), request.POST.get("action")
    if action == "discard":
        intake.discard(upload)
        return redirect(upload.address)
    if action in ("ask", "retry"):
        intake.retry(upload, asking=action == "ask")
    return redirect(next_address(upload))


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Recording)
def read_again(request: StaffRequest, pk: int) -> HttpResponse:
    """Confirm, and then read a recording again with every question asked anew."""
    recording = get_object_or_404(Recording, pk=pk, delivery__status=Delivery.Status.DONE)
    track = corrections.track_of(recording, request.user)  # not only the sender: a visit can be handed over
    delivery = recording.delivery if track and recording.delivery else _own(request, recording.delivery_id or 0)
    fields: dict[str, Any] = {"sender": request.user, "purpose": delivery.purpose}
    fields |= {"subject": delivery.subject, "address": delivery.address}
    if track:
        fields |= {"subject": reference(track.point), "address": measuring_screen.of_point(track.point)}
    elif campaign := campaign_corrections.open_correction_with(recording):
        fields |= {"subject": reference(campaign), "address": reverse("staff:campaign", args=[campaign.pk])}
    return editor(
        request,
        Form,
        lambda values: next_address(intake.redeliver(recording, fields, asking=True)),
        title=_("Change the answers about this file?"),
        intro=_("You are asked again, and the levels are worked out anew. New answers replace the remembered ones."),
        button=_("Answer again"),
        back=Link(_("Back"), fields["address"]),
        frame=_frame(delivery),
    )


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Recording)
def download(request: StaffRequest, pk: int, part: str = "") -> HttpResponse | FileResponse:
    """Send a recording's original file, or its `calibration` or `spectrum` part."""
    recording = get_object_or_404(Recording, pk=pk)
    if part == "calibration" and recording.calibration:
        return files.stream(recording.calibration, f"calibration-{pk}.wav")
    if part == "spectrum" and recording.companion:
        return files.stream(recording.companion.file, recording.companion.name)
    if part:
        raise Http404
    return files.stream(recording.file, recording.name)


@requires(May.SEE_EVIDENCE)
def layouts(request: StaffRequest) -> HttpResponse:
    """List the remembered answers."""
    known = RememberedAnswer.objects.select_related("answered_by")
    return render(request, "staff/recordings/layouts.html", {"title": _("Remembered answers"), "known": known})


@requires(May.SEE_EVIDENCE)
def forget(request: StaffRequest, pk: int) -> HttpResponse:
    known = get_object_or_404(RememberedAnswer, pk=pk)
    return confirmation(
        request,
        lambda: answers.forget(known, by=request.user),
        title=_("Forget this answer?"),
        intro=f"{answer_text(known)} "
        + gettext("The next such file is asked about. Files already read do not change."),
        button=_("Forget"),
        back=link(_("Remembered answers"), "layouts"),
    )
