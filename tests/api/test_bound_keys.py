"""A key that acts as a person gets no more than the pages give them."""

import pytest

from tests.support import notices
from tests.support.city import run_jobs
from tests.support.privacy import TRACES, complainant
from tests.support.programs import Program

pytestmark = pytest.mark.one_engine


def test_a_bound_key_sees_and_records_only_what_its_account_may(city):
    complaint = complainant(city)
    one, site = f"complaints/{complaint.protocol}/", f"sites/{complaint.filing.case.site_id}/"
    administrator, clerk = (Program("all", account=city.staff[each]) for each in ("admin", "clerk"))
    said = str([administrator.get(each) for each in (one, site, "sites/")])
    assert [each for each in TRACES if each in said] == []
    assert administrator.listed("sites/?search=Xilogravura") == []
    assert "account" in administrator.get(f"cases/{complaint.filing.case_id}/notes/", expect=403)["detail"]
    assert clerk.get(one)["personal"]["contact"]

    report = city.document(case=complaint.filing.case)
    run_jobs()
    notice = notices.notice(city, report)
    for each in (f"reports/{report.number}/pdf/", f"inspections/{report.inspection.pk}/record/"):
        assert "see_evidence" in clerk.get(each, expect=403)["detail"]
    assert clerk.client.get(f"/api/v1/reports/{notice.number}/pdf/").status_code == 200
    address = f"notices/{notice.number}/payments/"
    payment = {"reference": "DAM-1", "amount": "1.00", "paid_on": "2026-03-03"}
    administrator.post(address, payment, expect=403)
    clerk.post(address, payment, expect=201)
