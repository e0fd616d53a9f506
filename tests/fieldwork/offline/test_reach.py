"""A ticket needs no login, so it reaches only as far as its own visit or case."""

import json

import pytest
from django.utils import timezone

from noiseapp.cases import services as cases
from noiseapp.cases.merging import merge
from noiseapp.cases.models import Case
from noiseapp.fieldwork.offline import tickets
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site
from tests.fieldwork.offline.phone import assigned
from tests.fieldwork.offline.test_patrol import BAR, found, known
from tests.support import door, notices
from tests.support.city import SOURCE
from tests.support.phone import Screen, position


def as_registered():
    return list(Site.objects.values_list("name", "address", "neighbourhood", "lat", "lon"))


def closing(screen):
    return screen.enter("quiet", at=f"{timezone.localtime():%Y-%m-%dT%H:%M}", close="on")


@pytest.mark.parametrize("values", [{"name": "Bar Lua"}, {"address": "Rua Dois, 4"}, position(40)])
def test_a_site_that_is_chosen_on_patrol_is_not_changed(city, values):
    site, before = known(city), as_registered()
    assert "cannot be changed" in found(city, site.pk, **values).refused()[""]
    assert (as_registered(), Case.objects.count()) == (before, 0)


def test_a_site_that_patrol_recognises_is_changed_only_with_its_case_s_ticket(city):
    site, before = known(city), as_registered()
    screen = found(city, name="BAR SOL", **position(40))
    screen.post()
    lost_reply = screen.edit("site", name="Bar Lua").send()
    assert "cannot be changed" in lost_reply["problems"][0]["message"]
    assert (tickets.read(screen.ticket).case_id, screen.post().status_code) == (None, 403)
    assert (screen.inspection.site, as_registered()) == (site, before)
    screen.ticket = tickets.issue(city.inspector, screen.draft["case"])
    assert screen.save().inspection.site.name == "Bar Lua"


def test_a_known_site_with_no_position_gets_it_with_its_case_s_ticket(city):
    site = known(city, None)
    screen = found(city, site.pk).save()
    assert screen.inspection.site.position is None
    stop = screen.view()["stop"]
    screen.ticket, screen.draft["site_version"] = stop["ticket"], stop["site_version"]
    assert screen.enter("site", **BAR | position()).save().inspection.site.position.distance_to(SOURCE) < 1


def test_a_site_that_patrol_made_can_be_corrected_until_it_is_merged_into_a_known_one(city):
    screen = found(city, name="Bar Lua").save().edit("site", name="Bar Luar").save()
    assert screen.inspection.site.name == "Bar Luar"
    merge(screen.inspection.site, known(city), by=city.supervisor)
    assert screen.edit("site", name="Bar Mar").post().status_code == 403
    screen.post(case=None)
    assert screen.inspection.site.name == "Bar Sol"


def test_the_patrol_s_ticket_closes_no_case_and_enters_no_other_visit(city):
    case = cases.open_case(site := known(city), by=None)
    begun = Screen(city, case).steps().edit("site", **BAR)
    begun.edit("instruments", adjusted_at=f"{timezone.localtime():%Y-%m-%dT%H:%M}").point().save()
    patrol = found(city, site.pk)
    assert patrol.post(id=begun.draft["id"]).status_code == 403
    assert patrol.overrule() == ["begun"]
    assert patrol.save().inspection != begun.inspection
    assert "does not belong" in closing(patrol).refused()[""]
    assert patrol.post(id=Screen(city).draft["id"]).status_code == 403
    assert not case.quiet_visits.exists()


def test_a_case_s_ticket_does_not_reach_another_case_by_a_draft_s_id(city):
    visit, quiet = Screen(city, assigned(city)).steps().save(), closing(Screen(city, assigned(city))).save()
    other = Screen(city, assigned(city))
    for theirs, entry in ((visit, {"key": "check", "part": "check"}), (quiet, {"key": "quiet", "part": "quiet"})):
        assert other.post(id=theirs.draft["id"], entries=[entry | {"removed": True}]).status_code == 403


def test_a_joined_case_s_ticket_neither_closes_nor_serves_in_the_other(city):
    kept = assigned(city)
    sites.save_site(kept.site, by=city.inspector, **BAR)
    notice = notices.issue(city, notices.after_hours(kept), served=False)
    joined = assigned(city)
    quiet, service = closing(Screen(city, joined)), Screen(city, joined)
    merge(joined.site, kept.site, by=city.supervisor)
    assert Case.objects.get(pk=joined.pk).joined_to == kept
    reply = quiet.send()
    assert (reply["said"], tickets.read(reply["ticket"]).case_id) == ("The case stays open.", joined.pk)
    values = door.REFUSAL | {"notice": notice.pk, "at": f"{timezone.localtime():%Y-%m-%dT%H:%M:%S}"}
    assert "no such notice" in service.enter("service", **values).refused()[""]
    assert (kept.quiet_visits.count(), Case.objects.get(pk=kept.pk).closed_at) == (1, None)


def test_with_no_login_a_site_s_words_can_be_tried_only_a_few_times(city):
    screen = Screen(city, assigned(city)).enter("site", name="Casa de Fulano de Tal")
    many = [screen.waiting["site"] | {"key": f"try-{each}"} for each in range(20)]
    assert screen.post(entries=many).status_code == 403
    assert [screen.post().status_code for _try in range(9)] == [200] * 8 + [403]
    draft = {"draft": json.dumps(screen.draft | {"entries": [screen.waiting["site"]]})}
    assert city.client().post("/offline/drafts/", draft, headers={"X-Ticket": screen.ticket}).status_code == 200
