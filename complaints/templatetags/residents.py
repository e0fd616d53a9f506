from django import template

from complaints.models import Complaint
from noiseapp.core import mail
from noiseapp.core.models import Mail

register = template.Library()


@register.filter
def undelivered(complaint: Complaint) -> Mail | None:
    """The last e-mail to the resident, if it has not gone through."""
    last = mail.concerning(complaint).last()
    return last if last and last.failure else None


@register.filter
def has_unread(complaint: Complaint) -> bool:
    return any(each.author_id is None and each.read_at is None for each in complaint.messages.all())
