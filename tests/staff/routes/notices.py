from decimal import Decimal

from django.utils import timezone

from noiseapp.enforcement.notices import issuing, offences, schedules
from noiseapp.enforcement.notices.models import Ground
from tests.support import door, notices
from tests.support.city import at

ROUTES = {
    "clerk inspector supervisor admin": "schedules schedule:schedule",
    "clerk inspector supervisor": """
        notices notice:fine notice_pdf:fine serve_notice:fine pay_notice:fine undo_payment:payment notice_told:fine
        service_receipt:proof""",
    "inspector supervisor": "notice_on_case:case notice_on_report:number undo_service:fine",
    "inspector": "door:fine",
    "supervisor": "confirm_notice:fine cancel_notice:fine recount_notice:fine",
    "supervisor admin": """
        add_schedule example_schedule edit_schedule:schedule remove_schedule:spare_schedule schedule_bands:schedule
        unit_value:schedule add_sum:schedule edit_sum:fixed_sum remove_sum:fixed_sum""",
}
SHARED = "door"
NOT_PAGES = "notice_pdf service_receipt"
IN_JOURNEYS = """
    notices notice notice_on_case notice_on_report serve_notice undo_service pay_notice undo_payment notice_told
    confirm_notice cancel_notice recount_notice schedules schedule add_schedule example_schedule edit_schedule
    remove_schedule schedule_bands unit_value add_sum edit_sum remove_sum door"""


def arguments(city):
    schedule, spare = (
        notices.schedule(city, valid_from=at(day).date(), unit="UFM") for day in ("2001-01-01", "2000-01-01")
    )
    schedules.set_unit_value("UFM", 2026, Decimal(1), by=city.supervisor)
    offence = offences.Offence(city.visit().case, Ground.AFTER_HOURS, at("23:00"))
    order = issuing.Order("fine", "Bar Ltda", amount=Decimal(400), facts="Open at 11 p.m.", override_reason="Usual.")
    fine = issuing.issue(offence, order, by=city.inspector, base_url="http://testserver")
    payment = fine.payments.create(amount=100, paid_on=timezone.localdate(), reference="1", recorded_by=city.inspector)
    records = {"schedule": schedule, "spare_schedule": spare, "fixed_sum": schedule.sums.first()}
    records["proof"] = door.serve(city, fine)
    return {kind: [each.pk] for kind, each in (records | {"fine": fine, "payment": payment}).items()}
