"""The texts of the measuring screen's cards."""

from django.utils.translation import gettext_lazy as _

from noiseapp.fieldwork.inspections.forms.points import PlaceForm
from noiseapp.staff.sites.forms import SiteForm

LABELS = {
    "inspectHere": _("Inspect here"),
    "kit": _("Kit, adjustment and weather"),
    "pointNamed": _("Point {label}"),
    "ground": _("Outdoors"),
    "facade": _("Façade"),
    "room": _("Room"),
    "typedLevel": _("Type the level"),
    "meterFile": _("Send a file"),
    "confirmSite": _("Confirm the site"),
    "confirmKit": _("Confirm the kit"),
    "goOn": _("Go on"),
    "record": _("Record it"),
    "recordCheck": _("Record the final check"),
    "recordAnyway": _("Record it all the same"),
    "remove": _("Remove"),
    "removeEntry": _("Remove this, with all that it holds?"),
    "erase": _("Delete what this phone holds of the visit? It has not been sent, and cannot be brought back."),
    "notConfirmed": _("Not confirmed yet"),
    "startFrom": _("Start from {time}"),
    "measuring": _("Measuring…"),
    "shortReading": _("That was very short. Measure long enough to cover how the sound varies (7.4)."),
    "stopTheTimer": _("The timer is still running. Stop it when the meter stops."),
    "clockChanged": _("The phone's clock changed while the timer ran. Type the start and the duration from the meter."),
    "placeHidden": _("Open it to see where it is"),
    "nearestToSite": SiteForm.nearest_advice,
    "nearestToPoint": PlaceForm.nearest_advice,
    "awayFromPoint": _("This phone is {metres} m from this point. Go there, or correct its position on the map."),
    "position": _("Position {position}"),
    "useName": _("The place is called “{name}”"),
    "openWindows": _("Open the windows and measure the LAeq (9.6.1)."),
    "closeWindows": _("Close the windows and measure octave bands (9.6.3)."),
    "spreadPositions": _(
        "Spread the positions evenly, at different heights, 0.7 m apart, 0.5 m from walls, ceiling and floor, "
        "and 1 m from windows, doors and vents (7.5.3)."
    ),
    "knownSite": _("It is {name}, {metres} m away"),
    "useAddress": _("Use this address: {address}"),
    "unfitToday": _("Not fit today: {name}"),
    "windscreenOn": _("With the windscreen"),
    "windscreenOff": _("Without the windscreen"),
    "point": _("The point"),
    "exactly": _("Source"),
    "by_address": _("Approximate position"),
    "findingPosition": _("Finding your position…"),
    "gps": _("By GPS, within {metres} m"),
    "gpsAlone": _("By GPS"),
    "positionSet": _("Position set"),
    "fromSource": _("{metres} m from the source"),
    "farFromSource": _("This phone is {metres} m from the source, so its position is not used. Mark the point below."),
    "noGps": _("Your position could not be found. Tap the map or type the coordinates."),
    "broughtBack": _("The source and the points of {number} are filled in. Check and confirm each."),
    "pointsWithheld": _("Points at homes, which come back only with a signal: {count}."),
    "before": _("On {on}: {level}"),
    "sync-saved": _("Saved"),
    "sync-sending": _("Sending…"),
    "sync-waiting": _("No signal: kept on this phone"),
    "sync-login": _("Kept on this phone"),
    "sync-trouble": _("The server did not take it. It will be tried again"),
    "sync-large": _("Too large to send. Remove the biggest file"),
    "sync-refused": _("Needs a correction"),
    "verdictComing": _("Asking for the verdict…"),
    "verdictLater": _(
        "The whole visit is on this phone. When the signal returns it is sent, and you can see the verdict and sign."
    ),
}
