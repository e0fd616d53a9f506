"""Stores a street file that was sent from a page, for a worker to load, since a large one takes minutes."""

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.core.models import DamagedFileError
from noiseapp.base.files import services as files
from noiseapp.base.forms.common import printable
from noiseapp.base.jobs import heartbeats, queues, services as jobs
from noiseapp.registers.streets import loading
from noiseapp.registers.streets.models import StreetImport
from noiseapp.registers.streets.records import Progress

JOB = "streets.import"
#: A file that takes its worker down must not hold up the queue for ever.
MOST_ATTEMPTS = 3
#: The part of the progress bar that stands for reading. Indexing and cutting the map take the rest.
READ_AT_PERCENT = 80
Status = StreetImport.Status


def send(file: File, *, by: User) -> StreetImport:
    """Store a file and queue its load. Earlier refusals are forgotten."""
    stored = files.written(file)  # before the transaction, as it may take seconds
    with transaction.atomic():
        stored.save()
        StreetImport.objects.filter(status=Status.REFUSED).delete()
        name = printable(file.name or "")[:200]
        language = translation.get_language() or ""
        sent = StreetImport.objects.create(file=stored, name=name, sent_by=by, language=language)
        jobs.enqueue(JOB, sent=sent.pk)
    return sent


def has_worker() -> bool:
    return heartbeats.alive().filter(role=queues.queue_for(JOB)).exists()


@transaction.atomic
def discard(sent: int) -> None:
    """Forget a refusal, or a file that waits with no worker to load it."""
    row = StreetImport.objects.filter(pk=sent).first()
    if row and row.file and has_worker():
        raise ValidationError(_("A worker is running again, and loads the file."))
    if row and StreetImport.objects.filter(pk=sent).delete()[0] and row.file:
        files.remove(row.file)


def load(sent: int) -> None:
    """Load a waiting file, or save why it was refused. Either way the file itself is then deleted."""
    waiting = StreetImport.objects.filter(pk=sent, status=Status.WAITING)
    waiting.update(attempts=F("attempts") + 1, percent=0)
    if (row := waiting.first()) is None:
        return
    refusal = ""
    with translation.override(row.language):
        try:
            _load(row, _saving_progress(waiting))
        except ValidationError as error:
            refusal = " ".join(error.messages)
        except DamagedFileError:
            refusal = _("The server has lost this file. Send it again.")
    with transaction.atomic():
        ended = waiting.update(status=Status.REFUSED, refusal=refusal, file=None) if refusal else waiting.delete()[0]
        if ended and row.file:
            files.remove(row.file)


def _load(row: StreetImport, progress: Progress) -> None:
    if row.attempts > MOST_ATTEMPTS or row.file is None:
        words = _("The server stopped each time that it read this file. Check its free memory and disk, and the file.")
        raise ValidationError(words)
    with files.on_disk(row.file) as path:
        loading.load_file(path, name=row.name, by=row.sent_by, progress=progress)


def _saving_progress(row: QuerySet[StreetImport]) -> Progress:
    """Return a function that writes the progress to the import's row, once for each percent."""
    saved = 0

    def save(share: float) -> None:
        nonlocal saved
        if (percent := int(share * READ_AT_PERCENT)) > saved:
            row.update(percent=(saved := percent))

    return save
