"""A fictional street file for placing sites."""

from noiseapp.cli.demo.registers import CENTRE
from noiseapp.registers.sites.models import Site
from noiseapp.registers.streets import loading
from noiseapp.registers.streets.records import AddressPoint, FileKind
from tests.support.city import run_jobs

#: The first lies in the industrial zone ZI, and the second in the residential zone ZR.
ADDRESS, OTHER = "Rua das Bigornas, 100", "Rua dos Sabiás, 40"
THERE, ELSEWHERE = CENTRE.moved(100, -1000), CENTRE.moved(-960, 0)


def load(north=0):
    """Each number lies as many metres from its street's start."""
    streets = {
        "RUA DAS BIGORNAS": (0, -1000, range(20, 201, 20)),
        "RUA DOS SABIAS": (-1000, 0, range(20, 201, 20)),
        "AVENIDA COMPRIDA": (-1500, 900, range(20, 3001, 20)),
    }
    points = [
        AddressPoint(name, number, "CENTRO", "", *CENTRE.moved(east + number, start + north))
        for name, (east, start, numbers) in streets.items()
        for number in numbers
    ]
    loaded = loading.install(FileKind.CNEFE, points, name="fictional.csv")
    run_jobs()
    return loaded


def stored(site):
    return Site.with_merged.get(pk=site.pk)


def is_near(site, position):
    """Whether the site has an approximate position there, and no other."""
    site = stored(site)
    return site.position is None and bool(site.rough_position) and site.rough_position.distance_to(position) < 3
