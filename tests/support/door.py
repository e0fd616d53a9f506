"""Serves a notice at the door: through the form and the service, or in a browser on the Portuguese screen."""

from django.utils import timezone
from playwright.sync_api import expect

STROKES = "40,200 90,90 140,220 200,100 260,210;300,150 420,160"
REFUSAL = {"how": "refused", "witness_1": "Teodoro Quaresma", "document_1": "RG 12.345.678"}
REFUSAL |= {"witness_2": "Ubirajara Nunes", "document_2": "GCM 4410"}
#: Answers that the server and the screen must both refuse: the changes, the field to blame and its key in `FAULTS`.
SLIPS = [
    ({"receiver": " "}, "receiver", "receiver"),
    ({"receiver": "12."}, "receiver", "receiver"),
    ({"signature": ""}, "signature", "signature"),
    ({"signature": "300,200"}, "signature", "signature"),
    ({"signature": "300,200 310,205 300,200 312,190;20,20;580,340"}, "signature", "signature"),
    (REFUSAL | {"witness_1": ""}, "witness_1", "witness"),
    (REFUSAL | {"witness_2": "Ubirajara N."}, "witness_2", "witness"),
    (REFUSAL | {"document_1": "RG"}, "document_1", "document"),
    (REFUSAL | {"witness_2": "TEÓDORO da Quaresma"}, "witness_2", "twice"),
    (REFUSAL | {"document_2": "12345678"}, "document_2", "twice"),
    (REFUSAL | {"witness_1": "joana prado"}, "witness_1", "party"),
    (REFUSAL | {"witness_2": "Bar Ltda."}, "witness_2", "party"),
    (REFUSAL | {"witness_1": "Iara Exemplo"}, "witness_1", "party"),
]


def values(notice, **changes):
    """What the phone sends when someone signs now."""
    usual = {"notice": str(notice.pk), "at": f"{timezone.localtime():%Y-%m-%dT%H:%M:%S}", "how": "in_person"}
    return usual | {"receiver": "Joana Prado", "role": "gerente", "signature": STROKES} | changes


def serve(city, notice, by=None, **changes):
    # The benchmark imports this module before Django is set up.
    from noiseapp.base.forms import json_forms
    from noiseapp.enforcement.notices import door
    from noiseapp.staff.notices.forms import DoorForm

    return door.serve(notice.case, by=by or city.inspector, **json_forms.cleaned(DoorForm, values(notice, **changes)))


def draw(page, points=((0.1, 0.6), (0.2, 0.2), (0.3, 0.7), (0.45, 0.3), (0.6, 0.65), (0.85, 0.5))):
    """One stroke, through these fractions of the pad."""
    pad = page.locator(".pad")
    pad.scroll_into_view_if_needed()
    box = pad.bounding_box()
    first, *rest = ((box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in points)
    page.mouse.move(*first)
    page.mouse.down()
    for point in rest:
        page.mouse.move(*point, steps=4)
    page.mouse.up()


def sign_at_the_door(page, name):
    """One typed field, a stroke and a tap. It returns once the QR code shows, with or without a signal."""
    page.get_by_label("Nome completo").fill(name)
    draw(page)
    page.get_by_role("button", name="Confirmar o recebimento").click()
    expect(page.locator("#hand-over .qr")).to_be_visible(timeout=30_000)


def next_stop(page):
    page.get_by_text("Para o fiscal").click()
    page.locator("#leave a").first.click()
