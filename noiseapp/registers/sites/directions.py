"""Links that open a map application with the way to a site. Nobody else is contacted until one is followed."""

from urllib.parse import quote

from noiseapp.base.core.geometry import Position
from noiseapp.base.core.models import City
from noiseapp.registers.sites.models import NO_ADDRESS, Site

#: A resident's pin may be their home, so it is rounded to these decimals, about 100 m.
PIN_PLACES = 3


def link(site: Site, user_agent: str, pin: Position | None = None, city: City | None = None) -> str:
    """Return the link for the device that `user_agent` names, or an empty text if there is nowhere to go.

    It holds the site's position, or else its address if staff have confirmed that, or else a resident's rounded `pin`.
    It never holds a name or a resident's words. Pass `city` to spare a query for each link of a list.
    """
    if position := site.position_before(pin):
        return _to_position(f"{position.lat:.6f},{position.lon:.6f}", user_agent)
    if site.confirmed and site.address != NO_ADDRESS and not site.approximate_position:
        city = city or City.current()
        address = ", ".join(filter(None, (site.address, site.neighbourhood, city.name, city.state)))
        return _to_address(quote(address, safe=""), user_agent)
    return _to_position(f"{pin.lat:.{PIN_PLACES}f},{pin.lon:.{PIN_PLACES}f}", user_agent) if pin else ""


def _to_position(degrees: str, user_agent: str) -> str:
    if "Android" in user_agent:
        return f"geo:{degrees}?q={degrees}"
    return _apple(degrees, user_agent) or f"https://www.openstreetmap.org/directions?route=%3B{degrees}"


def _to_address(words: str, user_agent: str) -> str:
    if "Android" in user_agent:
        return f"geo:0,0?q={words}"
    return _apple(words, user_agent) or f"https://www.openstreetmap.org/search?query={words}"


def _apple(destination: str, user_agent: str) -> str:
    """Return the link for Apple's devices, which do not open `geo:`. An iPad calls itself a Macintosh."""
    is_apple = any(each in user_agent for each in ("iPhone", "iPad", "Macintosh"))
    return f"https://maps.apple.com/?daddr={destination}" if is_apple else ""
