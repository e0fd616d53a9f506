"""Every complaint waits for the one before it, so filing does no more than it must."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from complaints.models import Channel, Complaint
from noiseapp.cases import intake
from noiseapp.cases.models import Case
from noiseapp.registers.sites.models import Site

PIN = {"lat": -23.55, "lon": -46.63}


def receive(address="Rua Um, 10", **answers):
    return intake.receive(Channel.API, by=None, kind="music", address=address, **answers)


def tables_read(**answers):
    with CaptureQueriesContext(connection) as queries:
        receive(**answers)
    found = [each["sql"].partition(' FROM "')[2].partition('"')[0] for each in queries]
    return [table for table in found if table and table != "core_counter"]


def test_filing_reads_neither_what_it_wrote_nor_all_the_other_complaints(db):
    assert tables_read() == ["places_site", "streets_streetfile", "webhooks_endpoint"]
    assert tables_read(**PIN) == ["places_site", "cases_filing", "cases_case"]  # a few, to tell a bar from a home
    assert tables_read() == ["places_site", "cases_filing", "places_site", "cases_case"]
    Site.objects.update(confirmed=True, activity="bar")
    assert tables_read(**PIN) == ["places_site", "cases_case"]


@pytest.mark.parametrize("pin", [{}, PIN])
def test_a_further_complaint_counts_as_a_change_of_its_case(db, pin):
    case = receive().case
    assert receive(**pin).case == case
    assert Case.objects.get().updated_at > case.updated_at


def test_neighbours_who_complain_at_once_share_a_case_and_leave_no_gap(transactional_db):
    def neighbour(number):
        try:
            return receive(f"Rua Um, {1 + number % 2}", **PIN if number % 3 else {}).case.pk
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(neighbour, range(16)))) == 2
    assert sorted(int(each.protocol[5:]) for each in Complaint.objects.all()) == list(range(1, 17))
