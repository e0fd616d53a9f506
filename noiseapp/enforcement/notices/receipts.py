"""Lays out a proof of service as a PDF, for the case's file or for a court."""

from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils import translation

from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.notices.models import Proof


def pdf(proof: Proof) -> bytes:
    """Return the receipt in its notice's language. The stored proof is attached, so that anyone can check its hash."""
    try:
        from weasyprint import Attachment

        from noiseapp.documents.reports import rendering
    except OSError:  # WeasyPrint loads Pango as it is imported
        raise ValidationError(str(Document.Problem.RENDERER.label)) from None
    notice = proof.notice
    with translation.override(notice.document.language):
        shown = {**notice.content, "notice": notice, "proof": proof}
        page = render_to_string("documents/notices/receipt.html", shown)
    stored = Attachment(string=proof.text.encode(), name="proof.json", relationship="Data")
    return rendering.lay_out(page, {}, None, attachments=[stored])
