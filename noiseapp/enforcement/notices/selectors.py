"""Looks up notices, their reports, and the plea that may be filed against one."""

from datetime import date

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.cases.models import Case
from noiseapp.cases.page_cache import Part, may_have, once
from noiseapp.cases.selectors import with_joined
from noiseapp.documents.reports.models import Document
from noiseapp.documents.reports.selectors import as_printed
from noiseapp.enforcement.notices.models import Notice, Plea

_NEXT_PLEA: dict[str, Plea] = {
    Notice.State.ISSUED: Plea.DEFENCE,
    Notice.State.SERVED: Plea.DEFENCE,
    Notice.State.DECIDED: Plea.APPEAL,
}


def notices() -> QuerySet[Notice]:
    return Notice.objects.select_related(
        "document__issued_by", "document__assessment", "site", "report"
    ).prefetch_related("payments", "suspensions")


def any_on(case: Case) -> bool:
    """Return whether a case has any notice. Most have none, which spares their page the costlier queries."""
    return may_have(case, Part.NOTICES) and once(
        case, "notices", lambda: Notice.objects.filter(case__in=with_joined(case)).exists()
    )


def by_code(typed: str) -> Notice | None:
    """Return the notice that has this code, whatever its case, spaces and dashes, once it is signed or served."""
    given_out = Q(document__signed_at__isnull=False) | Q(served_on__isnull=False)
    return notices().filter(given_out, code=as_printed(typed)).first()


def reports_of(notice: Notice) -> list[Document]:
    """Return the report that a notice was issued on, and then that report's signed corrections."""
    reports = [notice.report] if notice.report else []
    while reports and (newer := reports[-1].superseded_by):
        reports.append(newer)
    return reports


def involvement(notice: Notice, user: User) -> str:
    """Return why this person may neither confirm a notice nor decide a plea against it, or an empty text.

    The rule is that of Lei 9.784/1999, art. 18.
    """
    if user.pk == notice.document.issued_by_id:
        return _("You issued this notice, so someone else must decide.")
    if any(user.pk == each.issued_by_id for each in reports_of(notice)):
        return _("You wrote this notice's report, so someone else must decide.")
    return ""


def next_plea(notice: Notice) -> Plea | None:
    """Return the kind of plea that may be filed now, in time or late."""
    return _NEXT_PLEA.get(notice.state) if notice.is_penalty else None


def open_plea(notice: Notice, on: date | None = None) -> Plea | None:
    """Return the kind of plea that is still in time on that day, which is today by default."""
    plea = next_plea(notice)
    return None if plea and notice.missed(plea, on or timezone.localdate()) else plea
