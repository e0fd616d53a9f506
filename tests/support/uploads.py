"""Sends files from the measuring screen, and answers about them and marks them on their pages."""

import io
import wave
from uuid import uuid4

import numpy as np

from noiseapp.fieldwork.recordings.models import Delivery
from tests.support.phone import Screen


def chosen(city, point, *files, part="total-file", name="log.csv", **fields):
    """The measuring screen, with these files waiting to be sent. The part `recording` is one to analyse."""
    screen = Screen(city, inspection=point.inspection)
    return screen.enter(part, str(uuid4()), point, {"uploads": [(name, each) for each in files]}, **fields)


def send(city, point, *files, **entry):
    """Send files from the measuring screen, and return where their upload's page leads: a question, or the chart."""
    chosen(city, point, *files, **entry).save()
    return city.client().get(f"/staff/uploads/{Delivery.objects.latest('pk').pk}/", follow=True)


def answer(city, page, **fields):
    about = page.context["form"]["about"].value()
    return city.client().post(page.request["PATH_INFO"], {"about": about, **fields}, follow=True)


def mark(city, track, action, since="", until="", query="", **fields):
    values = {"action": action, "since": since, "until": until, **fields}
    return city.client().post(f"/staff/tracks/{track.pk}/?{query}", values, follow=True)


def sine(hertz, amplitude, seconds, rate=48_000):
    time = np.arange(seconds * rate) / rate
    samples = amplitude * (np.sin(2 * np.pi * hertz * time) + np.random.default_rng(1).normal(0, 0.01, len(time)))
    output = io.BytesIO()
    with wave.open(output, "wb") as writer:
        writer.setparams((1, 2, rate, len(time), "NONE", ""))
        writer.writeframes(np.round(samples * 2**15).astype("<i2").tobytes())
    return output.getvalue()


def long_log():
    """Seventeen days at a row a second: too large to be read during its request."""
    hour = "".join(f"DAY:{second // 60:02}:{second % 60:02},5{second % 7}.3\n" for second in range(3600))
    hours = (hour.replace("DAY", f"2026-01-{day:02} {each:02}") for day in range(1, 18) for each in range(24))
    return ("time,LAeq\n" + "".join(hours)).encode()
