"""An alert in words, for the page and for the e-mail."""

from django.utils import formats
from django.utils.translation import gettext as _

from noiseapp.core.clock import wall_time
from noiseapp.stations.models import Alert


def headline(alert: Alert) -> str:
    names: dict[str, str] = {
        Alert.Kind.EXCEEDED: _("Limit exceeded"),
        Alert.Kind.SILENT: _("Stopped sending levels"),
        Alert.Kind.RESUMED: _("Sending levels again"),
    }
    return names[alert.kind]


def details(alert: Alert) -> str:
    if alert.laeq is None:
        return _("Latest level: %(moment)s.") % {"moment": f"{wall_time(alert.measured_until):%d/%m/%Y %H:%M}"}
    by_day = _("Day of %(date)s: %(level)s dB, against a limit of %(limit)s dB.")
    by_night = _("Night that began on %(date)s: %(level)s dB, against a limit of %(limit)s dB.")
    figures = {"date": f"{alert.date:%d/%m/%Y}", "level": formats.number_format(alert.laeq, 1), "limit": alert.limit}
    return (by_day if alert.period == "day" else by_night) % figures
