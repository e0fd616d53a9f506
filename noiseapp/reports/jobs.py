"""Renders and signs a document's copies."""

from typing import TYPE_CHECKING

from django.db import transaction
from django.utils import timezone, translation

from noiseapp.audit import services as audit
from noiseapp.core import files, jobs, outbox
from noiseapp.phrases import PhraseError
from noiseapp.reports.keys import signing_key
from noiseapp.reports.models import Copy, Document
from noiseapp.reports.services import SIGN_JOB, SIGN_LONG_JOB, SIGNED

if TYPE_CHECKING:
    from noiseapp.signing import SigningKey


class _BlockedError(jobs.NotYetError):
    def __init__(self, problem: Document.Problem, cause: Exception) -> None:
        super().__init__(f"{problem}: {cause}")
        self.problem = problem


@jobs.handler(SIGN_LONG_JOB, atomic=False, long=True)
@jobs.handler(SIGN_JOB, atomic=False)
def sign_document(document: int) -> None:
    unsigned = Document.objects.filter(pk=document, signed_at=None)
    if (waiting := unsigned.first()) is None:
        return
    try:
        key = _key()
        with translation.override(waiting.language):
            signed = {copy: _signed_pdf(copy, key) for copy in waiting.copies.all()}
    except Exception as error:
        unsigned.update(problem=error.problem if isinstance(error, _BlockedError) else Document.Problem.OTHER)
        raise
    with transaction.atomic():
        # Of two workers that got this far, only the first attaches its files.
        if unsigned.update(
            signed_at=timezone.now(), signer=key.subject[:200], signer_fingerprint=key.fingerprint, problem=""
        ):
            for copy, pdf in signed.items():
                copy.file = files.store(pdf)
                copy.save(update_fields=["file"])
                audit.record("report.signed", waiting, by=None, copy=copy.audience, sha256=copy.file.sha256)
            outbox.publish(SIGNED, document=document)


def _key() -> "SigningKey":
    try:
        return signing_key()
    except PhraseError as error:
        raise _BlockedError(Document.Problem.KEY, error) from error


def _signed_pdf(copy: Copy, key: "SigningKey") -> bytes:
    from noiseapp import signing

    try:
        from noiseapp.reports import rendering
    except OSError as error:  # WeasyPrint loads Pango as it is imported
        raise _BlockedError(Document.Problem.RENDERER, error) from error
    try:
        return signing.sign(rendering.render(copy, key), key, reason=copy.document.number)
    except signing.SigningError as error:
        raise _BlockedError(Document.Problem.KEY, error) from error
