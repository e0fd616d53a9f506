"""Keeps a form that is sent again from making a second record, on every page of staff and residents.

A form that creates a record leaves a `SavedForm` in the same transaction, so of two that race only one gets through.

- The same form with the same answers, as after a reload or a double click, leads where it led the first time.
- The same form with other answers, as after Back, or the same answers in a new form within the hour, may be meant as a
  second record. A page says what was saved, and asks.
"""

import hashlib
import json
import secrets
import time
from base64 import urlsafe_b64encode
from collections.abc import Callable
from contextvars import ContextVar
from datetime import timedelta
from typing import Any

from cryptography.fernet import Fernet
from django.apps import apps
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.db import IntegrityError, models, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from noiseapp.base.core.models import SavedForm
from noiseapp.base.core.records import reference
from noiseapp.base.forms.stale_forms import OPENED_AS

#: Tells one resident's browser from another's, as the login does for staff.
BROWSER_COOKIE = "sender"
SAME_FORM_FOR, SAME_ANSWERS_FOR = timedelta(days=7), timedelta(hours=1)
#: `page.js` keeps this in the browser's history, so it outlasts Back. The other two are new each time a page is drawn.
_FORM_TOKEN = "form_token"
_TOKENS = (_FORM_TOKEN, "csrfmiddlewaretoken", "nonce")
_AS_ANOTHER = "save_as_another"
#: Models whose rows only accompany what a person makes, or are made for a form that is then refused. Each app adds
#: its own, here and below, in its `ready()`.
bookkeeping: set[type[models.Model]] = set()
#: A form that begins with one of these is left to its service, which knows a repeat, and knows when the first was
#: undone or is long past.
left_to_service: set[type[models.Model]] = set()
#: A record with one of these set is kept only as history, so its form may be sent anew.
_TAKEN_BACK = ("undone_at", "cancelled_at", "revoked_at", "withdrawn_at")
_WAIT_FOR_THE_FIRST_SECONDS = 3
_COMPARED_BYTES = 2**20


class _Key:
    """Finds a `SavedForm` and decrypts its redirect, which may hold a private link. Its parts are not stored."""

    def __init__(self, lasts: timedelta, *parts: object) -> None:
        self.lasts, self.name = lasts, _keyed("name", parts).hex()
        self.cipher = Fernet(urlsafe_b64encode(_keyed("answer", parts)))

    def find(self) -> SavedForm | None:
        """Return its row. One that has expired, or whose record has since been removed or undone, is dropped."""
        saved = SavedForm.objects.filter(key=self.name).first()
        if saved and (timezone.now() - saved.at > self.lasts or (saved.record and not _exists(saved.record))):
            saved.delete()
            return None
        return saved

    def answer(self, saved: SavedForm) -> HttpResponseRedirect | None:
        """Return the redirect that the form got the first time, with its cookies, if it has had one."""
        if not saved.answer:
            return None
        address, cookies = json.loads(self.cipher.decrypt(saved.answer))
        response = HttpResponseRedirect(address)
        response.cookies.load(cookies)
        return response


class AlreadySavedError(Exception):
    """Raised where a repeated form is about to create its record. The middleware answers it."""

    def __init__(self, key: _Key) -> None:
        self.key = key


class _Sending:
    """One POST of a form, and the records that it has created."""

    def __init__(self, request: HttpRequest, token: str) -> None:
        self.request, self.claimed = request, False
        self.created: list[str] = []
        self.typed = [(name, each) for name, values in request.POST.lists() for each in values if _is_answer(name)]
        files = [(name, *_fingerprint(each)) for name, uploads in request.FILES.lists() for each in uploads]
        self.answers = _keyed("answers", [request.get_full_path(), sorted(self.typed), files]).hex()
        # A script may send one CSRF token with many forms, so without the browser's token the answers count too.
        one_form = request.path if _FORM_TOKEN in request.POST else self.answers
        self.same_form = _Key(SAME_FORM_FOR, token, one_form)

    def same_answers(self, new_browser: str = "") -> _Key | None:
        """Return the key of these answers from this sender, or None if there are no answers or no known sender."""
        if not self.request.FILES and not any(value for _name, value in self.typed):
            return None  # a bare button on a new page is pressed on purpose
        for_staff = _interface(self.request) == "staff"
        sender = self.request.user.pk if for_staff else new_browser or self.request.COOKIES.get(BROWSER_COOKIE)
        return _Key(SAME_ANSWERS_FOR, sender, self.answers) if sender else None

    def claim(self) -> None:
        """Note this form as saved, or raise if it or its answers were. A racing copy waits here for the commit."""
        self.claimed = True
        for key in (self.same_form, None if _AS_ANOTHER in self.request.POST else self.same_answers()):
            if key and key.find():
                raise AlreadySavedError(key)
        try:
            with transaction.atomic():
                SavedForm.objects.create(key=self.same_form.name, answers=self.answers)
        except IntegrityError:
            raise AlreadySavedError(self.same_form) from None

    def finish(self, response: HttpResponse) -> None:
        """Store the redirect that the form got, under both of its keys."""
        if not (record := next(filter(_exists, self.created), None)):
            return
        cookies = response.cookies.output(header="", sep=";")
        answer = json.dumps([response["Location"], cookies]).encode() if "Location" in response else None
        browser = response.cookies[BROWSER_COOKIE].value if BROWSER_COOKIE in response.cookies else ""
        rows = [
            SavedForm(key=key.name, answers=self.answers, record=record, answer=_sealed(key, answer))
            for key in (self.same_form, self.same_answers(browser))
            if key
        ]
        renewed = ["answers", "record", "answer", "at"]
        SavedForm.objects.bulk_create(rows, update_conflicts=True, unique_fields=["key"], update_fields=renewed)


_sending: ContextVar[_Sending | None] = ContextVar("sending", default=None)


def before_saving(sender: type[models.Model], instance: models.Model, **_: Any) -> None:
    """Claim the form when it is about to create its first record. This receives `pre_save`."""
    if (sending := _sending.get()) and not sending.claimed and instance._state.adding and sender not in bookkeeping:
        if sender in left_to_service:
            _sending.set(None)
        else:
            sending.claim()


def after_saving(sender: type[models.Model], instance: models.Model, created: bool, **_: Any) -> None:
    """Note each record that the form creates. This receives `post_save`."""
    if (sending := _sending.get()) and created and sender not in bookkeeping:
        sending.created.append(record := reference(instance))
        if len(sending.created) == 1:
            SavedForm.objects.filter(key=sending.same_form.name).update(record=record)


class SaveOnce:
    """Middleware that answers a repeated form. It follows the CSRF and access checks."""

    def __init__(self, respond: Callable[[HttpRequest], HttpResponse]) -> None:
        self.respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            response, sending = self.respond(request), _sending.get()
        finally:
            _sending.set(None)
        if sending and response.status_code < 400:
            sending.finish(response)
        return response

    def process_view(self, request: HttpRequest, *_: object) -> HttpResponse | None:
        if request.method != "POST" or _interface(request) not in ("staff", "portal"):
            return None
        if token := next(filter(None, map(request.POST.get, _TOKENS)), None):
            _sending.set(sending := _Sending(request, token))
            return _repeat_response(sending)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, AlreadySavedError) or (sending := _sending.get()) is None:
            return None
        _sending.set(None)
        saved = _once_answered(error.key)
        return _repeat_response(sending) or _ask_if_another(sending, saved, error.key.answer(saved) if saved else None)


def _repeat_response(sending: _Sending) -> HttpResponse | None:
    """Return the first response to this very form with these very answers, if it has had one."""
    saved = sending.same_form.find()
    response = sending.same_form.answer(saved) if saved and saved.answers == sending.answers else None
    by_a_script = "X-Needs-Signal" in sending.request.headers  # which repeats a form by itself when its reply is lost
    if response and _interface(sending.request) == "staff" and not by_a_script:
        messages.info(sending.request, _("This was already saved, and was not saved a second time."))
    return response


def _once_answered(key: _Key) -> SavedForm | None:
    """Return the saved form, waiting a little for its redirect.

    The first of two clicks has committed, but may need a moment more to store where it leads.
    """
    patience = timedelta(seconds=_WAIT_FOR_THE_FIRST_SECONDS)
    for _try in range(_WAIT_FOR_THE_FIRST_SECONDS * 10):
        if not (saved := key.find()) or saved.answer or timezone.now() - saved.at > patience:
            break
        time.sleep(0.1)
    return saved


def _ask_if_another(sending: _Sending, saved: SavedForm | None, first: HttpResponseRedirect | None) -> HttpResponse:
    """Render the page that says what was already saved, and offers to save this as another record."""
    request = sending.request
    carried = [(name, value) for name in ("csrfmiddlewaretoken", OPENED_AS) if (value := request.POST.get(name))]
    anew = [(name, secrets.token_urlsafe(16)) for name in (_FORM_TOKEN, "nonce", _AS_ANOTHER)]
    context = {
        "title": _("This form was already saved"),
        "base": "staff/base.html" if _interface(request) == "staff" else "base.html",
        "saved_at": saved.at if saved else timezone.now(),
        "unchanged": not saved or saved.answers == sending.answers,
        "address": first.url if first else "",
        "typed": sending.typed + carried + anew,
        "uploads": list(request.FILES),
    }
    return render(request, "forms/already_saved.html", context)


def prune() -> None:
    SavedForm.objects.filter(at__lt=timezone.now() - SAME_FORM_FOR).delete()


def _interface(request: HttpRequest) -> str:
    return request.resolver_match.namespace if request.resolver_match else ""


def _is_answer(name: str) -> bool:
    """Return whether a field counts as an answer. A password does not, so it is never hashed cheaply or shown."""
    return name not in (*_TOKENS, OPENED_AS, _AS_ANOTHER) and "password" not in name


def _exists(record: str) -> bool:
    """Return whether a record is still there, and was not undone."""
    model, _colon, pk = record.partition(":")
    rows = apps.get_model(model)._base_manager
    return bool(rows.filter(pk=pk, **{name: None for name in _TAKEN_BACK if hasattr(rows.model, name)}).exists())


def _fingerprint(upload: UploadedFile) -> tuple[object, ...]:
    """Return an upload's name, size and the hash of its start, since devices give many files one name and size."""
    start = hashlib.sha256(upload.read(_COMPARED_BYTES)).hexdigest()
    upload.seek(0)
    return upload.name, upload.size, start


def _keyed(purpose: str, parts: object) -> bytes:
    return salted_hmac(f"saved-form {purpose}", json.dumps(parts), algorithm="sha256").digest()


def _sealed(key: _Key, answer: bytes | None) -> str:
    return key.cipher.encrypt(answer).decode() if answer else ""
