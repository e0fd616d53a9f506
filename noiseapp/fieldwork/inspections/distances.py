"""The distances that a microphone keeps from walls and from the ground (7.5)."""

from django.utils.translation import gettext_lazy as _

from noiseapp.base.forms.objections import Objection, below, denied, empty
from noiseapp.fieldwork.inspections.models import Placement

_TOO_NEAR = _("The microphone is too near a wall or the ground. Say why it had to stand there.")
LOWEST_MICROPHONE_METRES = 1.2
_TOO_LOW = below("height", LOWEST_MICROPHONE_METRES)
#: By placement, the distances of 7.5 that a microphone may break only with a reason. Saving a point applies them.
CRAMPED: dict[str, list[Objection]] = {
    placement: [Objection("placement_note", _TOO_NEAR, (test, empty("placement_note"))) for test in tests]
    for placement, tests in (
        (Placement.GROUND, (_TOO_LOW, below("wall_distance", 2))),
        (Placement.FACADE, (_TOO_LOW, below("wall_distance", 1))),
        (Placement.ROOM, (denied("positions_kept"),)),
    )
}
