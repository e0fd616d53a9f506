from datetime import datetime

import pytest

from complaints import selectors
from complaints.models import Channel
from noiseapp.cases import intake
from noiseapp.fieldwork.shifts import hours

pytestmark = pytest.mark.django_db


def test_complaints_from_other_systems_meet_in_one_case_and_get_private_links():
    first = intake.receive(Channel.API, by=None, kind="music", address="Rua do Ensaio, 45")
    second = intake.receive(Channel.OPEN311, by=None, kind="music", address="R. do Ensaio 45", name="Fulana")
    assert second.case == first.case
    assert second.case.updated_at > first.case.updated_at
    assert selectors.by_link(second.token).contact.name == "Fulana"


def test_two_pins_with_no_address_are_not_taken_for_one_place():
    one, other = (intake.receive(Channel.OPEN311, by=None, kind="music", lat=-23.5, lon=lon) for lon in (-46.6, -46.7))
    assert one.case != other.case
    assert one.case.site.position is None


def test_hours_with_no_frequency_are_unsure_and_no_hours_promise_nothing():
    bare, nights = (
        intake.receive(Channel.API, by=None, kind="music", address="Rua A, 1", times=times).complaint
        for times in ([], ["night"])
    )
    assert hours.next_window([bare], datetime(2026, 3, 2, 20)) is None
    assert hours.next_window([nights], datetime(2026, 3, 2, 20)).unsure
