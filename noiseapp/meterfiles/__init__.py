"""Sound level meters' files, recognised by content: bytes in, values out."""

from noiseapp.meterfiles.choices import Choices as Choices, Progress as Progress
from noiseapp.meterfiles.errors import MeterFileError as MeterFileError, Question as Question
from noiseapp.meterfiles.reader import read as read
from noiseapp.meterfiles.series import Marker as Marker, Series as Series, Summary as Summary
from noiseapp.meterfiles.text import MAX_BYTES as MAX_BYTES
