"""The demo's town, and the two years of its office."""

from collections import Counter
from datetime import timedelta

import pytest
from django.core import mail
from django.db.models import F
from django.utils import timezone
from shapely import STRtree

from complaints.models import Complaint, Contact
from noiseapp.base.audit.models import Entry
from noiseapp.cases.models import Case
from noiseapp.cli.demo import installation, streets, town
from noiseapp.enforcement.notices.models import Notice
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.fieldwork.shifts.models import QuietVisit
from noiseapp.oversight.statistics import casework, figures, releases
from noiseapp.oversight.statistics.period import Period
from noiseapp.registers.sites.models import Site
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.gazetteer import selectors as gazetteer
from noiseapp.registers.streets.records import Feature, FeatureKind, Precision
from tests.support.city import run_jobs


def test_no_building_stands_on_a_street():
    features = [each for each in streets.items() if isinstance(each, Feature)]
    buildings = STRtree([each.shape for each in features if each.kind == FeatureKind.BUILDING])
    ways = [each for each in features if each.kind in (FeatureKind.STREET, FeatureKind.MAIN_ROAD, FeatureKind.WATER)]
    assert len(buildings) > 2000
    assert [each.name for each in ways if len(buildings.query(each.shape, predicate="intersects"))] == []


@pytest.mark.full
def test_the_demo_is_an_office_at_work(db):
    now, clock = timezone.now(), timezone.datetime
    installation.fill("http://testserver")
    assert timezone.datetime is clock
    run_jobs()
    assert installation.settled()

    assert [each.credit for each in packs.current()] == ["Mapa fictício"]
    for site in Site.objects.filter(confirmed=True):
        found = gazetteer.lookup(site.address)[0]
        assert (found.precision, found.neighbourhood) == (Precision.NUMBER, site.neighbourhood), site.address
        assert found.position.distance_to(site.position) < 2, site.address
    for visit in Inspection.objects.all():
        source = town.lots()[visit.case.site.address].position()
        assert all(each.position.distance_to(source) < 50 for each in visit.points.all())

    received = list(Complaint.objects.order_by("pk").values_list("received_at", "protocol"))
    assert len(received) > 300
    assert received == sorted(received) == sorted(received, key=lambda each: each[1])
    assert all(protocol.startswith(str(timezone.localdate(at).year)) for at, protocol in received)
    assert now - received[0][0] > timedelta(days=690)
    heard = Counter(timezone.localtime(at - timedelta(hours=4)).weekday() for at, _protocol in received)
    assert min(heard[4], heard[5]) > 2 * heard[1]
    assert not Inspection.objects.filter(started_at__lt=F("case__opened_at")).exists()
    assert not QuietVisit.objects.exclude(at__range=(F("case__opened_at"), timezone.now())).exists()
    assert not QuietVisit.objects.filter(at__gt=F("case__closed_at")).exists()
    for case in Case.objects.all():
        opened = Entry.objects.get(action="case.opened", subject=f"cases.case:{case.pk}")
        assert abs(opened.at - case.opened_at) < timedelta(minutes=1)

    assert len(casework.closings(Period.last(730))) >= 6
    assert casework.backlog().overdue >= 1
    assert 9 <= casework.backlog().cases <= 30
    assert Case.objects.filter(assignee__username="inspector", status=Case.Status.WAITING).count() <= 4
    year = figures.count(Period.last(365))
    assert [each.site.name for each in year.offenders] == ["Bar Lua Inventada"]
    assert Notice.objects.filter(payments__isnull=False).count() == 1
    assert sum(bool(each.tables["complaints"][0][1]) for each in releases.published()) >= 18
    assert Contact.objects.exclude(email="").count() == 1
    assert mail.outbox == []
