"""Weather files, from INMET or as a plain table: bytes in, observations out."""

from noiseapp.weather.reader import MAX_BYTES as MAX_BYTES, read as read
from noiseapp.weather.records import (
    Observation as Observation,
    Weather as Weather,
    WeatherFileError as WeatherFileError,
)
