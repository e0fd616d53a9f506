"""Makes a visit on the measuring screen as an inspector does, in either language."""

from playwright.sync_api import expect

from tests.support.browsing import geolocation

#: A card's button is deaf for this long, so that a double tap cannot confirm two cards.
DEAF_MS = 550


def card(page, part):
    """The open card, once it is that part's."""
    found = page.locator(f".open-card[data-part='{part}']")
    expect(found).to_be_visible()
    return found


def row(page, part):
    return page.locator(f".entry[data-part='{part}']")


def reopen(page, part, nth=0):
    row(page, part).nth(nth).locator(".main").click()
    return card(page, part)


def add(page, part):
    """Opens a new point ("ground"), a "photo", or a part at the last point."""
    button = page.locator(f"[data-add='{part}']").last
    button.wait_for(state="attached")
    unfold(button)
    button.click()
    return card(page, part)


def turn(page, part):
    """Makes the open card one of another kind: a "facade", a "room", a "total-file"."""
    page.locator(f".open-card .kinds [name='{part}']").click()
    return card(page, part)


def skip(page, part):
    """Goes on without what the open card asks for."""
    card(page, part).locator("[data-slot=skip]").click()


def cancel(page):
    """Gives up the open card, and waits for it to close."""
    opened = page.locator(".open-card").element_handle()
    page.locator(".open-card [data-slot=cancel]").click()
    opened.wait_for_element_state("hidden")


def unfold(inside):
    for fold in inside.locator("xpath=ancestor::details[not(@open)]/summary").all():
        fold.click()


def enter(within, **values):
    """Types or chooses each value, opening the fold that holds its field. What is there already takes no tap."""
    for name, value in values.items():
        field = within.locator(f"[name={name}]").first
        kind = field.evaluate("field => field.type")
        if kind == "radio":
            field = within.locator(f"[name={name}][value='{value}']")
        is_tick = kind in ("radio", "checkbox")
        if (field.is_checked() == (kind == "radio" or value)) if is_tick else field.input_value() == str(value):
            continue
        unfold(field)
        if is_tick:
            field.click()
        elif kind == "file":
            field.set_input_files(value)
        elif kind == "select-one":
            field.select_option(str(value))
        else:
            if not field.evaluate("field => field === document.activeElement"):
                field.click()
            field.fill(str(value))


def tap(within):
    """Taps the card's button once."""
    within.page.wait_for_timeout(DEAF_MS)
    within.locator(".confirming button").click()


def confirm(within, **values):
    """Enters the values, taps the card's button, and waits for the card to close."""
    enter(within, **values)
    opened = within.element_handle()
    tap(within)
    try:
        opened.wait_for_element_state("hidden", timeout=15_000)
    except Exception as error:
        if "Timeout" in str(error):  # any other says that the page has gone on to the closing screen
            raise AssertionError(within.locator(".errorlist, [data-slips]").all_inner_texts()) from None


def site(page, **values):
    """Confirms the address that is offered, at its looked-up position or else where the phone is."""
    within = card(page, "site")
    enter(within, **values)
    if within.locator("[name=position_confirmed]").is_visible():
        enter(within, position_confirmed=True)
    elif not within.locator("[name=lat]").input_value():
        within.locator("[data-locate]").click()
        expect(within.locator("[name=lat]")).not_to_have_value("")
    confirm(within)


def meter(page, serial):
    """The value that chooses this meter on the kit's card, which lists it once."""
    return card(page, "instruments").locator("[name=meter] option", has_text=serial).get_attribute("value")


def kit(page, **values):
    """With no kit remembered, it takes the first meter and calibrator that are fit."""
    within = card(page, "instruments")
    for kind in ("meter", "calibrator"):
        if kind not in values and not within.locator(f"[name={kind}]").input_value():
            values[kind] = within.locator(f"[name={kind}] option[data-fit=true]").first.get_attribute("value")
    if not within.locator("[name=adjusted_to]").input_value():
        values.setdefault("adjusted_to", "94")
    enter(within, **{"windscreen": "True", "precipitation": "none"} | values)
    if "adjusted_at" not in values:
        within.locator("[data-adjusted]").click()
    confirm(within)


def source(page, **values):
    usual = {"source_description": "Banda ao vivo, de portas abertas.", "operation": "continuous"}
    confirm(card(page, "source"), **usual | {"tone_perceived": "False", "impulses_perceived": "False"} | values)


def point(page, position=None, **values):
    """An outdoor point where the phone is, described by the first offer."""
    if position:
        page.context.set_geolocation(geolocation(position))
    within = card(page, "ground")
    if "lat" not in values:
        latitude = expect(within.locator("[name=lat]"))
        latitude.to_have_value(f"{position.lat:.6f}") if position else latitude.not_to_have_value("")
    enter(within, setting=values.pop("setting", "public"))
    if "description" not in values and not within.locator("[name=description]").input_value():
        within.locator("[data-offers=description] button").first.click()
    if not within.locator("[name=height]").input_value():
        values.setdefault("height", "1,3")
    confirm(within, **{"wall_distance": "3"} | values)


def reading(page, sound, laeq, **values):
    """Timed by the timer, unless `started_at` and a duration are given."""
    within = card(page, sound)
    if "started_at" not in values:
        within.locator("[data-start]").click()
        within.locator("[data-stop]").click()  # which waits for the first second
    confirm(within, laeq=laeq, **values)


def final_check(page, read_after="94,1", **values):
    confirm(card(page, "check"), read_after=read_after, **values)


def sign(page):
    """Acknowledges each warning on the closing screen, signs, and waits for the signed report."""
    expect(page.locator("#sign button")).to_be_visible(timeout=60_000)
    for tick in page.locator("[name=acknowledged]").all():
        tick.check()
    page.wait_for_timeout(1100)  # this button too is deaf at first
    page.locator("#sign button").click()
    expect(page.locator("[data-signed]")).to_be_visible(timeout=90_000)


def measure(page, position=None, total="68,3", residual="45"):
    """From the measuring screen's first card to its last."""
    expect(page.locator(".open-card")).to_be_visible()
    if page.locator(".open-card[data-part=site]").count():
        site(page)
    kit(page)
    source(page)
    point(page, position)
    reading(page, "total", total)
    reading(page, "residual", residual)
    final_check(page)
