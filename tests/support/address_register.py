"""A small fictional address register round the usual source."""

from noiseapp.registers.streets import loading
from noiseapp.registers.streets.records import AddressPoint, FileKind
from tests.support.city import SOURCE

#: Each street's neighbourhood, its CEP, and how many metres north of the source it runs.
STREETS = {
    "RUA DAS ACÁCIAS": ("CENTRO", "80000100", 0),
    "RUA QUINZE DE NOVEMBRO": ("CENTRO", "80000200", 100),
    "AVENIDA DAS ARAUCÁRIAS": ("VILA NOVA", "80000300", 200),
    "RUA PROJETADA 3": ("VILA NOVA", "80000400", 300),
}


def house(number, north=0):
    """A house's number is its distance east of the source."""
    return SOURCE.moved(number, north)


def load_register():
    """Every street has the numbers 20, 40 and so on, up to 300."""
    points = [
        AddressPoint(street, number, neighbourhood, cep, *house(number, north))
        for street, (neighbourhood, cep, north) in STREETS.items()
        for number in range(20, 301, 20)
    ]
    return loading.install(FileKind.CNEFE, points)
