from django.db.models import QuerySet

from complaints.models import Complaint, Message
from noiseapp.core import canonical


def by_link(token: str) -> Complaint | None:
    digest = canonical.digest(token)
    found = Complaint.objects.filter(link_digest=digest).first()
    return found or Complaint.objects.filter(mailed_links__digest=digest).first()


def unread() -> QuerySet[Message]:
    """What residents wrote, and no one on the staff has opened."""
    return Message.objects.filter(author=None, read_at=None)


def with_unread() -> QuerySet[Complaint]:
    return Complaint.objects.filter(pk__in=unread().values("complaint"))
