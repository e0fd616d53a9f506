"""What a sender can do with an upload (a `Delivery`): send it, answer its question, retry it or discard it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, BinaryIO, cast

from django.core.exceptions import ValidationError
from django.core.files.base import File
from django.core.files.storage import default_storage
from django.db import models, transaction
from django.utils.translation import get_language, gettext

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core import records
from noiseapp.base.core.models import StoredFile
from noiseapp.base.core.records import save_record
from noiseapp.base.files import services as files
from noiseapp.base.jobs import services as jobs
from noiseapp.fieldwork.recordings import answers, cache, processing
from noiseapp.fieldwork.recordings.choices import json_value, to_json
from noiseapp.fieldwork.recordings.models import Delivery, Recording
from noiseapp.fieldwork.recordings.services import file_name
from noiseapp.meterfiles import Choices, MeterFileError, audio, is_workbook

#: An upload up to this size is read while the sender waits. A larger one goes to the worker.
SMALL_BYTES = 32 * 2**20
#: The same, inside a caller's transaction, where on SQLite every other writer waits too.
SMALL_BYTES_IN_A_TRANSACTION = 2**20
#: A workbook is compressed, and takes about this many times as long as text of its size.
_WORKBOOK_WEIGHT = 16
Status = Delivery.Status


def receive(
    uploads: Sequence[File],
    *,
    purpose: str,
    subject: models.Model,
    arguments: dict[str, Any],
    by: User,
    back: str,
    choices: Choices | None = None,
    in_a_transaction: bool = False,
) -> Delivery:
    """Store the files and start to read them.

    A small upload that no answer could make readable raises `ValidationError`, and is not stored. `back` is the address
    of the page that the files came from.
    """
    originals = _store_all(uploads)
    fields = {"purpose": purpose, "subject": records.reference(subject), "arguments": arguments, "address": back}
    with transaction.atomic():
        delivery = Delivery.objects.create(sender=by, language=get_language() or "", **fields)
        for upload, original in zip(uploads, originals, strict=True):
            delivery.recordings.create(file=original, name=file_name(upload.name), choices=to_json(choices))
    was_read = _start(delivery, in_a_transaction=in_a_transaction)
    if was_read and delivery.status == Status.STOPPED and not delivery.recordings.exclude(answers=[]).exists():
        discard(delivery)
        for original in originals:  # now, since the refusal may roll back a transaction that the caller holds
            default_storage.delete(original.path)
        raise ValidationError({"uploads": delivery.problem})
    return delivery


def _store_all(uploads: Sequence[File]) -> list[StoredFile]:
    """Store all the files or none.

    It uses no transaction, which would hold up SQLite's other writers while large files are hashed.
    """
    originals = []
    try:
        for upload in uploads:
            originals.append(files.store(upload))
    except OSError:
        for original in originals:
            files.remove(original)
        raise
    return originals


def redeliver(recording: Recording, about: dict[str, Any], *, asking: bool, **choices: Any) -> Delivery:
    """Upload a recording's files again, with other `choices` or `asking` every question again.

    `about` has the sender, purpose, subject and address of the new upload. If one is already under way for the
    recording, it is returned instead.
    """
    with transaction.atomic():
        if begun := Delivery.objects.filter(replaces=recording).exclude(status=Status.DONE).first():
            return begun
        arguments = recording.delivery.arguments if recording.delivery else {}
        delivery = Delivery.objects.create(
            **about, arguments=arguments, language=get_language() or "", replaces=recording, asks_anew=asking
        )
        for part in recording.parts:
            copy = Recording(delivery=delivery, file=part.file, name=part.name, answers=part.answers)
            copy.calibration, copy.calibration_level = part.calibration, part.calibration_level
            copy.choices = {
                name: json_value(each) for name, each in (part.choices | choices).items() if each is not None
            }
            if asking:
                answers.withdraw(copy)
            copy.save()
    _start(delivery)
    return delivery


def answer(delivery: Delivery, value: Any, calibration: File | None = None, level: float | None = None) -> None:
    """Save the answer to the upload's question, and read its files again.

    A recording of the calibrator, with its `level`, can be given instead of a full scale.
    """
    question, sound = delivery.question, None
    if calibration and level is not None:
        channel = delivery.recordings.get(pk=question["recording"]).choices.get("channel")
        try:
            value = round(audio.full_scale_from(cast(BinaryIO, calibration.file), level, channel), 2)
        except MeterFileError as error:
            raise ValidationError({"calibration": error.phrase.text(gettext)}) from None
        sound = files.store(calibration)
    with transaction.atomic():
        locked = _lock(delivery, Status.ASKING)
        if locked is None or locked.question != question:  # sent twice
            if sound:
                files.remove(sound)
            return
        recording = locked.recordings.get(pk=question["recording"])
        answers.give(recording, question, value)
        save_record(recording, {"calibration": sound, "calibration_level": level} if sound else {})
        save_record(locked, {"status": Status.STOPPED, "problem": "", "question": {}})
        audit.record(
            "recording.answered", recording, by=locked.sender, choice=question["choice"], value=json_value(value)
        )
    _start(delivery)


def retry(delivery: Delivery, *, asking: bool) -> None:
    """Read a stopped upload again. With `asking`, its answers are removed and every question is asked again."""
    with transaction.atomic():
        if (locked := _lock(delivery, Status.STOPPED, Status.ASKING)) is None:
            return
        if asking:
            save_record(locked, {"asks_anew": True})
            for recording in locked.recordings.all():
                answers.withdraw(recording)
                recording.save()
    _start(delivery)


@transaction.atomic
def discard(delivery: Delivery) -> None:
    """Delete an unfinished upload and its files. A worker that is reading them stops."""
    if (locked := _lock(delivery, Status.READING, Status.ASKING, Status.STOPPED)) is None:
        return
    recordings = list(locked.recordings.select_related("file"))
    originals = {pk for each in recordings for pk in (each.file_id, each.calibration_id) if pk}
    for recording in recordings:
        cache.drop(recording)
    locked.recordings.all().delete()
    locked.delete()
    for original in StoredFile.objects.filter(pk__in=originals):
        files.release(original)  # one that was being read again stays


def _lock(delivery: Delivery, *statuses: str) -> Delivery | None:
    """Lock and return the upload, or return None if it is gone or has none of these statuses."""
    return Delivery.objects.select_for_update().filter(pk=delivery.pk, status__in=statuses).first()


def _start(delivery: Delivery, *, in_a_transaction: bool = False) -> bool:
    """Read a small upload at once, or queue a large one. Return whether it was read at once.

    If reading at once is cut short, the upload stays stopped and can be tried again.
    """
    size = sum(_text_equivalent_bytes(each.file) for each in delivery.recordings.all())
    small = size <= SMALL_BYTES and not (in_a_transaction and size > SMALL_BYTES_IN_A_TRANSACTION)
    if small:
        processing.process(delivery.pk)
    else:
        with transaction.atomic():
            if locked := _lock(delivery, Status.STOPPED, Status.ASKING):
                save_record(locked, {"status": Status.READING, "progress": 0, "attempts": 0, "problem": ""})
                jobs.enqueue(processing.JOB, delivery=delivery.pk)
    with suppress(Delivery.DoesNotExist):
        delivery.refresh_from_db()
    return small


def _text_equivalent_bytes(file: StoredFile) -> int:
    """Return the size of a text file that would take as long to read as this file."""
    with file.open(checked=False) as original:
        return file.size * (_WORKBOOK_WEIGHT if is_workbook(original.read(4)) else 1)
