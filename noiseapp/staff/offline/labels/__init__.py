"""The translated texts that the measuring screen's scripts show, by the name under which they ask for each."""

from noiseapp.staff.offline.labels import measuring, rounds, sending, slips

LABELS = measuring.LABELS | rounds.LABELS | sending.LABELS | slips.LABELS
