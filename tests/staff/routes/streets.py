from noiseapp.registers.streets import loading
from noiseapp.registers.streets.records import AddressPoint, Amenity, FileKind

ROUTES = {"supervisor admin": "streets remove_streets:street_file discard_streets:street_file offered_receivers"}
NOT_PAGES = "discard_streets"


def arguments(city):
    items = [
        AddressPoint("RUA FICTICIA", 10, "CENTRO", "", -25.43, -49.27),
        Amenity("school", "Escola Fictícia", "Rua Fictícia, 10", -25.43, -49.27),
    ]
    return {"street_file": [loading.install(FileKind.CNEFE, items, name="fictional.csv").pk]}
