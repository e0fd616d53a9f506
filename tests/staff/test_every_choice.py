"""Every choice that any page offers can be sent. The pages come from the table of routes, so new ones are tried too."""

from contextlib import contextmanager

import pytest
from django import forms
from django.db import transaction
from lxml import html

from noiseapp.base.forms.fields import NumberField
from noiseapp.staff.offline.parts import AT_POINTS, PARTS
from noiseapp.staff.studies.views import FORMS
from tests.staff.test_access import addresses as addresses
from tests.staff.test_calculators import EXAMPLES
from tests.support.city import SOURCE
from tests.support.phone import Screen
from tests.support.residents import photo

BY_NAME = SOURCE._asdict() | {"phone": "11 91234-5678", "ended_at": "2026-03-02T23:30", "valid_until": "2030-01-01"}
BY_NAME |= {
    "started_at": "2026-03-02T22:00",
    "since": "23:10:01",
    "until": "23:10:03",
    "password": "uma senha fictícia",
}
BY_TYPE = {
    forms.DateTimeField: "2026-03-02T23:00",
    forms.DateField: "2026-03-02",
    forms.TimeField: "23:00",
    forms.EmailField: "ana@example.org",
    forms.BooleanField: "on",
}


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def choices_of(form):
    """Each name and value of a page's lists, radio buttons, boxes and buttons."""
    listed = [(each.name, value) for each in form.xpath(".//select[@name]") for value in each.value_options]
    others = form.xpath(".//input[@name][@type='radio' or @type='checkbox'] | .//button[@name][not(@formaction)]")
    return listed + [(each.get("name"), each.get("value", "on")) for each in others]


def is_blank(values, name):
    return not str(values.get(name) or "").strip()


def plausible(name, field, offered):
    if name in BY_NAME:
        return BY_NAME[name]
    if isinstance(field, NumberField):
        return min(max(field.between[0], 50 if field.between[1] > 100 else 2), field.between[1])
    if isinstance(field, forms.IntegerField):
        return field.min_value or 1
    known = [value for each, value in offered if each == name and value]
    if isinstance(field, forms.FileField):
        return ""
    return next(iter(known + [value for kind, value in BY_TYPE.items() if isinstance(field, kind)]), "Fictício")


class Visitor:
    def __init__(self, client):
        self.client, self.crashes, self.sent = client, [], 0
        #: By address, the errors of a form that none of its choices got past.
        self.stuck, self.tried = {}, set()

    def send(self, method, address, values, label):
        """The form that came back, if any."""
        self.sent += 1
        with undone():
            try:
                reply = getattr(self.client, method.lower())(address, values, follow=True)
            except Exception as error:
                self.crashes.append(f"{address} {label}: {error!r}")
                return None
        stayed = reply.context and not reply.redirect_chain
        return reply.context.get("form") if stayed else None

    def choose(self, form, address, values, choice):
        """Fields that the choice makes necessary are filled in, so that it gets past the form."""
        values = values | dict([choice])
        for _attempt in range(5):
            back = self.send(form.method, address, values, choice)
            lacking = [name for name in getattr(back, "errors", ()) if name in back.fields and is_blank(values, name)]
            if not (lacking := [name for name in lacking if name != choice[0]]):
                break
            values |= {name: plausible(name, back.fields[name], choices_of(form)) for name in lacking}
        return values, getattr(back, "errors", None)

    def try_page(self, address, typed=None):
        page = self.client.get(address)
        if page.status_code != 200 or "html" not in page["Content-Type"]:
            return
        for form in html.fromstring(page.text).xpath("//main//form"):
            if choices := choices_of(form):
                target = form.action if form.action and form.action.startswith("/") else address
                usual, _errors = self.choose(form, target, dict(form.form_values()) | (typed or {}), ("unused", ""))
                errors = [self.choose(form, target, usual, choice)[1] for choice in choices]
                self.tried.add(target)
                if all(errors):
                    self.stuck[target] = errors[-1]


@pytest.fixture
def visitor(city):
    city.inspector.roles = ["inspector", "supervisor", "administrator"]
    city.inspector.save()
    return Visitor(city.client())


@pytest.mark.full
def test_every_choice_on_every_page(visitor, addresses):
    for address in ("/", *addresses.values()):
        if "logout" not in address:
            visitor.try_page(address)
    assert visitor.crashes == []
    assert visitor.sent > 400
    # A few need a file, a table or a second confirmation, and their choices are only validated.
    assert len(visitor.stuck) * 5 < len(visitor.tried), visitor.stuck


def is_saved(city, point, part, choice, offered):
    """Confirms a card with this choice and whatever it makes necessary, and opens the visit as it then stands."""
    files = {"photo": ("a.jpg", photo())} if part == "photo" else None
    screen, fields = Screen(city, inspection=point.inspection), PARTS[part].form.base_fields
    entry = {"parent": point if part in AT_POINTS else "", "files": files}
    values = dict([choice])
    for _attempt in range(5):
        problems = screen.enter(part, **entry, **values).send()["problems"]
        if not (lacking := {each["field"] for each in problems} & fields.keys() - values.keys()):
            break
        values |= {name: plausible(name, fields[name], offered) for name in lacking}
    screen.view()
    assert city.client("supervisor").get(f"/staff/inspections/{point.inspection_id}/").status_code == 200
    return not problems


@pytest.mark.full
def test_every_choice_on_the_measuring_screen(city):
    point, saved = city.point(city.visit(), 58.3, 45), {}
    page = html.fromstring(city.client().get("/visit/").text)
    for part in PARTS.keys() - {"quiet"}:
        (form,) = page.xpath(f"//template[@id='part-{part}']//form")
        for choice in (offered := choices_of(form)):
            with undone():
                saved[part, choice] = is_saved(city, point, part, choice, offered)
    assert len(saved) > 70
    assert {part for part, _ in saved} == {part for (part, _), done in saved.items() if done}


@pytest.mark.full
def test_every_choice_of_every_study_and_calculator(visitor, city):
    for code in FORMS:
        visitor.try_page(f"/staff/studies/new/{code}/", city.study_form(code))
    for code, typed, _expected in EXAMPLES:
        visitor.try_page(f"/staff/studies/calculators/{code}/", typed)
    assert (visitor.crashes, visitor.stuck) == ([], {})
    assert visitor.sent > 150
