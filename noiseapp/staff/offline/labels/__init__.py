"""The translated texts that the measuring screen's scripts show, by the name under which they ask for each."""

from noiseapp.staff.offline.labels import measuring, sending, slips
from noiseapp.staff.shifts import labels as rounds

LABELS = measuring.LABELS | rounds.LABELS | sending.LABELS | slips.LABELS
