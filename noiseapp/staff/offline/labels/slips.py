"""The texts that name a slip, a limit or what is needed next. Where the server has words for a thing, they are used."""

from django.utils.translation import gettext_lazy as _

from evaluation.words import FINDINGS
from noiseapp.base.core.geometry import OUTSIDE_BRAZIL, TOO_FAR_NORTH
from noiseapp.cases import site_texts
from noiseapp.fieldwork.inspections.forms.readings import BAD_DURATION, NOT_A_WEIGHTED
from noiseapp.fieldwork.inspections.judging import point_warnings

_FINDINGS = """
    meter_not_integrating cable_not_in_certificate drift_too_large windscreen_missing adverse_weather_not_justified
    adverse_weather_not_recorded detailed_method_required series_interrupted octave_filters_not_calibrated
    third_octave_filters_not_calibrated
"""

#: Refusals in the server's own words. `%(name)s` in them is filled in by `refusal` in `static/js/visit/rules.js`.
_REFUSALS = {
    "outsideBrazil": OUTSIDE_BRAZIL,
    "tooFarNorth": TOO_FAR_NORTH,
    "badDuration": BAD_DURATION,
    "notAWeighted": NOT_A_WEIGHTED,
    "holdsCpf": _("This holds a CPF, which others would see here. Remove it."),
    "pointsToAPerson": site_texts.REFUSAL,
    "notAPicture": _("This file is not a whole JPEG, HEIC, AVIF, PNG or WebP picture. Take the photo again."),
    "sheetTooLarge": _("The table is too large. Copy only the measured values to a new sheet."),
    "checkOrder": _("The final check must follow the adjustment, within 24 hours. Check the date."),
    "readingsClash": _(
        "Another reading of this point covers that time. Correct the start, or edit or remove that one."
    ),
    "twinPoint": _("Another point is just like this one. Tell them apart."),
    "roomApart": _("A room is measured in another way. Add a new point, and remove this one."),
    "mostPoints": _("A visit holds at most %(most)s points. Start another one."),
    "mostReadings": _("A point holds at most %(most)s readings. Use a log file."),
    "mostPhotos": _("A visit holds at most %(most)s photos. Remove one first."),
    "mapDecides": _("The zoning map gives another type of area here, and the map decides. Clear this field."),
    "chooseArea": _("Check the position, or choose the type yourself."),
    "zonesHere": _("Zones here: %(zones)s."),
    "areaReason": _("Say why this type of area applies. The report will state it."),
}

_SLIPS = {
    "bandCount": _("There are {count} levels here, and a spectrum needs {wanted}. Count them again."),
    "bandRange": _("“{value}” is not between {lowest} and {highest}. Correct it."),
    "areaMayBeAsked": _("The position is very near a zone's boundary. The type of area may be asked for later."),
    "areaOffThePhone": _("This point lies beyond the zones that the phone holds. Its type of area is checked later."),
    "areaReasonUnlessSaved": _("Unless this address is saved with that type of area, say why it applies."),
    "unfitInstrument": _("{name} is not fit on the day of this visit. Use another instrument."),
    "beforeAdjustment": _("This reading starts before the adjustment. Check its date and time."),
    "afterCheck": _("This reading ends after the final check. Check its time, or make the final check again."),
    "readingBefore": _("A reading starts before this adjustment. Check the date and the time."),
    "readingAfter": _("A reading ends after this check. Check the date and the time."),
    "looksSwapped": _("The residual is louder than the total. Check it. Once it is recorded, you can swap the two."),
    "residual_late": point_warnings.TEXTS["residual_late"],
    "far_from_source": point_warnings.TEXTS["far_from_source"],
}

_NEEDS = {
    "needSite": _("Confirm the site's address"),
    "needInstruments": _("Adjust the meter with the calibrator"),
    "needWeather": _("Record the weather"),
    "needSource": _("Describe the source"),
    "needPoint": _("Say where the microphone stands"),
    "needTotal": _("Now measure the total sound"),
    "needResidual": _("Now measure the residual sound"),
    "needTotalAt": _("Total sound: position {number} of {count}"),
    "needResidualAt": _("Residual sound: position {number} of {count}"),
    "needReading": _("Total sound: reading {number} of {count}"),
    "needDistances": _("Describe the microphone's positions, and say whether they keep the distances"),
    "needReverberation": _("Give the room's reverberation time or its k, for the detailed method"),
    "needMaximum": _("Add the LAFmax of the total sound, for the detailed method"),
    "needSpectrum": _("Add a spectrum or the impulses, for the detailed method"),
    "needBands": _("Add the octave levels, which this room is judged on"),
    "needLevel": _("Add the LAeq, which this point is judged on"),
    "needSwap": _("The residual sound is louder than the total: swap them, or say why"),
    "needMarks": _("Mark the total and the residual sound on the recording's chart, which needs a signal"),
    "needServer": _("The rest is checked when the server has these readings"),
    "needFileRead": _("A file is still being read"),
    "needCheck": _("Now make the final check with the calibrator"),
    "needCheckAgain": _("Make the final check again: a reading ends after it"),
    "needWithout": _("Without this, the point may not count."),
    "needFinishing": _("Finish or undo: {title}"),
    "needCorrecting": _("Correct this: {title}"),
}

_LIMITS = {
    "limitUntil": _("Until {time}, then {limit}."),
    "limitReadings": _("At least {count} readings"),
    "limitRange": _("{lowest} to {highest} dB"),
    "limitByArea": _("By type of area"),
    "limitAreaUnknown": _("The limit depends on the type of area, which is not yet known here."),
    "limitAreaChosen": _("This is for the type of area that you chose. The zoning map may give another."),
    "limitUnsure": _("The limit may differ at your point, under this rule: {rules}."),
    "limitZoneUnsure": _("The limit may differ at your point, as it depends on the zone."),
    "limitAnySource": _("The limit may change once you choose the kind of source."),
    "limitInRoom": _("The room's level is converted to outdoors before it is compared with this limit."),
    "limitByCurves": _("NC curves"),
    "limitCurvesHow": _("The spectra of the total and the residual sound are compared. No limit in dB applies."),
}

LABELS = _REFUSALS | _SLIPS | _NEEDS | _LIMITS | {code: _(FINDINGS[code]) for code in _FINDINGS.split()}
