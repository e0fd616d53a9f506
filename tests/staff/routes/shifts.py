from django.utils import timezone

from noiseapp.fieldwork.inspections.evidence import photos
from noiseapp.fieldwork.shifts.services import nothing_heard
from tests.staff.test_crest_and_key import picture

ROUTES = {
    "clerk inspector supervisor": "assign_case:case",
    "inspector supervisor": "undo_quiet_visit:quiet_visit photo:photo",
    "inspector": "tonight",
}
SHARED = "tonight"
NOT_PAGES = "assign_case undo_quiet_visit photo"


def arguments(city):
    visit = nothing_heard(city.complain().filing.case, by=city.inspector, at=timezone.now(), close=False)
    photo = photos.add_photo(city.visit(), by=city.inspector, data=picture("green", "JPEG"))
    return {"quiet_visit": [visit.pk], "photo": [photo.pk]}
