"""What staff views share: pages that are one form, confirmations, buttons, links and paging."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from noiseapp.base.forms.common import Form, form_page, printable

PAGE_SIZE = 30
#: The rows that a spreadsheet reads from the database at a time.
EXPORT_BATCH = 500
#: With more confirmed sites, a form no longer lists them all.
MOST_SITES_OFFERED = 300
#: The frame of a page that is opened from the measuring screen.
IN_VISIT = "staff/in_visit.html"
_REMOVE = _("Remove")


class Link(NamedTuple):
    words: Any
    address: str


def link(words: Any, route: str, *args: object) -> Link:
    """Return a link to a route of the `staff` namespace."""
    return Link(words, reverse(f"staff:{route}", args=args))


def editor(
    request: HttpRequest,
    form: type[forms.BaseForm],
    save: Callable[[dict[str, Any]], str | None],
    *,
    title: Any,
    back: Link,
    intro: Any = "",
    button: Any = "",
    template: str = "staff/form.html",
    frame: str = "",
    context: dict[str, Any] | None = None,
    **options: Any,
) -> HttpResponse:
    """Show or save a page that is one form. `save` returns the address to go to next, or None to go `back`."""
    shown = {"title": title, "back": back, "intro": intro, "button": button, "frame": frame, **(context or {})}
    return form_page(request, form, lambda values: redirect(save(values) or back.address), template, shown, **options)


def confirmation(
    request: HttpRequest, act: Callable[[], None], *, back: Link, then: str = "", button: Any = _REMOVE, **text: Any
) -> HttpResponse:
    """Ask before doing something that cannot be undone. `text` is the page's `title` and `intro`.

    After `act`, go to `then`, or else `back`.
    """

    def save(values: dict[str, Any]) -> str:
        act()
        return then

    return editor(request, Form, save, button=button, back=back, context={"danger": True}, **text)


def attempt(request: HttpRequest, act: Callable[[], str | None], back: str) -> HttpResponse:
    """Run a button's action, and go to the address that it returns or else `back`. A refusal is shown at `back`."""
    try:
        return redirect(act() or back)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect(back)


def page_of(request: HttpRequest, rows: QuerySet | Sequence[Any]) -> Page:
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))


def searched(request: HttpRequest) -> str:
    """Return the text of the search box `q`, cleaned and cut to 100 characters."""
    return printable(request.GET.get("q", ""))[:100]


def leave_secret_address(request: HttpRequest, route: str, name: str, secret: str | None) -> HttpResponse:
    """Redirect from a secret address at once, so that no page is shown at it and no Referer can carry it.

    The session keeps the secret under `name`. A dead link passes None, which also drops an earlier secret.
    """
    request.session.pop(name, None)
    if secret:
        request.session[name] = secret
    response = redirect(route)
    response["Referrer-Policy"] = "no-referrer"
    return response


def refused_filter(request: HttpRequest, route: str) -> HttpResponse:
    """Send a spreadsheet's request back to its list, which says what is wrong with the filter."""
    return redirect(f"{reverse(route)}?{request.GET.urlencode()}")
