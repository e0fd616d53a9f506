"""Sends files through the pages, and marks them there."""

import io
import wave

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile


def send(city, point, *files, route="total/file", name="log.csv", **fields):
    uploads = [SimpleUploadedFile(name, each) for each in files]
    return city.client().post(f"/staff/points/{point.pk}/{route}/", {"uploads": uploads, **fields}, follow=True)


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
