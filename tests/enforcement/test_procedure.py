from datetime import date
from decimal import Decimal

from noiseapp.enforcement import selectors, services
from tests.support import notices


def test_a_notice_goes_from_service_to_a_decided_appeal(city):
    notice = notices.notice(city)
    assert (notice.number, notice.defence_due) == ("NOT-2026-00001", date(2026, 3, 13))
    assert selectors.by_code(notice.code.lower().replace("-", " ")) == notice
    assert selectors.open_plea(notice, date(2026, 3, 13)) == "defence"
    assert selectors.open_plea(notice, date(2026, 3, 14)) is None
    assert services.hold(notice, "defence").payment_due is None
    services.apply_decision(notice, "reduced", amount=Decimal(600), by=city.supervisor)
    notice = services.decision_told(notice, date(2026, 3, 3))
    assert (notice.amount, notice.appeal_due, notice.payment_due) == (600, date(2026, 3, 9), date(2026, 4, 2))
    services.hold(notice, "appeal")
    assert services.apply_decision(notice, "cancelled", by=city.supervisor).balance == 0
