import re

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from noiseapp.cases import deadlines, erasure, merging, planning, proposals, residents, services as cases, splitting
from noiseapp.cases.models import Case, Merge, Split
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.shifts import services as shifts
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site
from tests.support.city import SOURCE, run_jobs
from tests.support.office import case_of, titles, told
from tests.support.statistics import complained, heard_nothing


def pin(east, north=0):
    return SOURCE.moved(east, north)._asdict()


def reasons():
    return [str(pair.reason) for pair in proposals.all_pairs()]


def neighbours(city):
    return [city.complain(address="Rua Dois, 2", place_name=name) for name in ("Bar", "Igreja")]


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        (
            {"address": "Av. Pres. G. Vargas 10"},
            {"address": "avenida presidente getulio vargas, nº 10"},
            "Same street and number",
        ),
        (
            {"address": "R. N. Sra. Ap., 5"},
            {"address": "Rua Nossa Senhora Aparecida 5"},
            "Same street and number",
        ),
        ({"address": "Rua Cel. Souza, 5"}, {"address": "Rua Capitão Souza, 5"}, None),
        ({"address": "Praça da Sé"}, {"address": "pca se"}, "Same street, and the same kind of noise"),
        (pin(0), pin(60, 60), "Same kind of noise, 85 m apart"),
        (pin(0), pin(110), None),
        (pin(0), pin(25) | {"kind": "works"}, "25 m apart"),
        (pin(0), pin(40) | {"kind": "works"}, None),
    ],
)
def test_what_is_proposed_and_why(city, one, other, expected):
    city.complain(**one)
    city.complain(**other)
    assert reasons() == ([expected] if expected else [])


def test_confirmed_neighbours_are_not_proposed_but_a_pin_beside_a_registered_site_is(city):
    for name in ("Bar", "Clube"):
        site = case_of(city.complain()).site
        sites.save_site(site, by=city.inspector, name=name, address=site.address, **pin(0))
    assert reasons() == []
    bar = sites.save_site(Site(), by=city.inspector, name="Bar", address="Rua Longe, 1", **pin(500))
    assert proposals.for_case(case_of(city.complain(**pin(510)))) == [(bar, "10 m apart")]


def test_a_decision_leads_back_to_the_same_page_of_proposals(city, monkeypatch):
    monkeypatch.setattr("noiseapp.staff.pages.PAGE_SIZE", 1)
    for east in (0, 20, 900, 920):
        city.complain(**pin(east))
    clerk, second = city.client("clerk"), "/staff/cases/proposals/?page=2"
    [action] = re.findall(r'action="(/staff/cases/proposals/[^"]+)"', clerk.get(second).text)
    assert clerk.post(action, {"dismiss": ""}).url == second
    assert clerk.get(second).context["page"].paginator.count == 1


def test_a_proposal_is_dismissed_for_good_or_joined_and_undone(city):
    one, two, far, near = (case_of(city.complain(**pin(east))) for east in (0, 20, 900, 920))
    clerk = city.client("clerk")
    planning.plan(two, Case.Priority.URGENT, None, by=city.inspector)
    assert clerk.get("/staff/cases/").context["counts"]["proposals"] == 2
    clerk.post(f"/staff/cases/proposals/{far.site_id}/{near.site_id}/", {"dismiss": ""})
    for _ in range(2):
        reply = clerk.post(f"/staff/cases/proposals/{two.site_id}/{one.site_id}/?from=case", {"join": ""})
        assert reply.url == f"/staff/cases/{one.pk}/"
    one.refresh_from_db()
    assert (reasons(), one.complaints.count(), one.priority) == ([], 2, Case.Priority.URGENT)
    assert clerk.post(f"/staff/sites/merges/{Merge.objects.get().pk}/undo/?from=case").url == reply.url
    one.refresh_from_db()
    assert (reasons(), one.complaints.count(), one.priority) == ([], 1, Case.Priority.NORMAL)
    assert titles(one, city.inspector)[-2:] == [f"Made one with case {two.pk}", "The merge was undone."]


def test_a_split_makes_a_site_in_the_moved_words_and_its_undo_leaves_no_trace_in_the_lists(city):
    (bar, church), clerk = neighbours(city), city.client("clerk")
    source = case_of(bar)
    for _ in range(2):
        clerk.post(f"/staff/cases/{source.pk}/split/", {"complaints": [bar.pk], "to": "new"})
    assert [case_of(each).site.name for each in (bar, church)] == ["Bar", "Igreja"]
    assert (told(bar), told(church), reasons()) == (["received", "moved"], ["received"], [])
    for _ in range(2):
        clerk.post(f"/staff/cases/splits/{Split.objects.get().pk}/undo/")
    assert list(Case.objects.exclude(status="closed")) == [source] == [case_of(bar)]
    assert (Site.objects.get().name, told(bar)) == ("Bar", ["received", "moved", "moved"])


def test_a_later_complaint_follows_the_split_by_its_places_name(city):
    bar, church = neighbours(city)
    splitting.split(case_of(bar), [church], None, by=city.inspector)
    assert case_of(city.complain(address="R. Dois 2", place_name="igreja")) == case_of(church)


def test_a_moved_resident_learns_where_the_new_case_stands(city):
    (bar, church), target = neighbours(city), city.visit().case
    cases.close(case_of(bar), "resolved", by=city.inspector)
    record = splitting.split(case_of(bar), [church], target.site, by=city.inspector)
    assert told(church)[2:] == ["moved", "reopened", "inspecting"]
    splitting.undo(record, by=city.inspector)
    assert (told(church)[5:], case_of(church).status) == (["moved", "closed"], "closed")


def test_a_reported_case_waits_again_for_a_moved_complaint_until_that_is_undone(city):
    target, (bar, church) = city.document().inspection.case, neighbours(city)
    run_jobs()
    record = splitting.split(case_of(bar), [church], target.site, by=city.inspector)
    assert case_of(church).status == "waiting"
    splitting.undo(record, by=city.inspector)
    assert Case.objects.get(pk=target.pk).status == "reported"


def test_what_a_split_and_its_undo_refuse(city):
    bar, church = neighbours(city)
    case, by = case_of(bar), city.inspector
    for chosen, to, words in (([bar, church], None, "at least one"), ([bar], case.site, "already")):
        with pytest.raises(ValidationError, match=words):
            splitting.split(case, chosen, to, by=by)
    first = splitting.split(case, [church], None, by=by)
    second = splitting.split(first.target, [church], case_of(city.complain()).site, by=by)
    with pytest.raises(ValidationError, match="moved again"):
        splitting.undo(first, by=by)
    inspections.start(second.target, by=by)
    with pytest.raises(ValidationError, match="under way"):
        splitting.undo(second, by=by)


def test_undoing_a_merge_leaves_a_complaint_that_was_moved_since(city):
    one, two, third = (city.complain() for _ in range(3))
    record = merging.merge(case_of(two).site, case_of(one).site, by=city.inspector)
    splitting.split(case_of(two), [two], case_of(third).site, by=city.inspector)
    merging.undo(record, by=city.inspector)
    assert case_of(two) == case_of(third)


def test_undoing_a_merge_corrects_what_a_resident_heard_of_a_visit(city):
    one, two = city.complain(), city.complain()
    record = merging.merge(case_of(two).site, case_of(one).site, by=city.inspector)
    shifts.nothing_heard(case_of(one), by=city.inspector, at=timezone.now(), close=False)
    merging.undo(record, by=city.inspector)
    assert (told(one)[1:], told(two)[1:]) == (["nothing_heard"], ["nothing_heard", "moved"])


def test_a_case_made_by_a_split_ends_with_its_complaints_withdrawal(city):
    bar, church = neighbours(city)
    splitting.split(case_of(bar), [church], None, by=city.inspector)
    residents.withdraw(church)
    assert case_of(church).ending == "withdrawn"


def test_a_complaint_that_comes_back_shows_on_both_timelines(city):
    first = city.complain(address="Rua Dois, 2")
    cases.close(old := case_of(first), "resolved", by=city.inspector)
    new = case_of(city.complain(address="Rua Dois, 2"))
    residents.happening_again(first)
    line = f"The noise came back: a complaint went from case {old.pk} to case {new.pk}"
    assert [titles(each, city.inspector)[-1] for each in (old, new)] == [line, line]


def test_erasure_takes_a_residents_words_from_sites_and_notes(city):
    first = city.complain(address="Rua Dois, 2", place_name="Ao lado da Zuleica", name="Zuleica Prado")
    city.complain(address="R. Dois 2", place_name="Bar")
    merged = city.complain(address="Fundos da Zuleica")
    merging.merge(case_of(merged).site, case_of(first).site, by=city.inspector)
    note = planning.add_note(case_of(first), "Ring zuleica prado first.", by=city.inspector)
    erasure.forget(first)
    erasure.forget(merged)
    note.refresh_from_db()
    assert list(Site.with_merged.order_by("pk").values_list("name", "address")) == [("Bar", "R. Dois 2"), ("", "—")]
    assert note.text == "Ring — first."


def test_a_joined_cases_visit_meets_the_deadline_until_the_merge_is_undone(city):
    older, newer = (complained(city, f"2026-01-0{day}T10:00") for day in (5, 6))
    heard_nothing(city, newer, "2026-01-07T22:00")
    record = merging.merge(newer.site, older.site, by=city.inspector)
    assert not Case.objects.filter(deadlines.overdue()).exists()
    assert city.client().get("/staff/cases/?unvisited=on").context["rows"] == []
    merging.undo(record, by=city.inspector)
    assert list(Case.objects.filter(deadlines.overdue())) == [older]


@pytest.mark.parametrize(("set_on", "met"), [(6, True), (8, False)])
def test_a_joined_cases_visit_meets_a_day_set_by_hand_only_if_it_came_later(city, set_on, met):
    older, newer = (complained(city, f"2026-01-0{day}T10:00") for day in (5, 6))
    heard_nothing(city, newer, "2026-01-07T22:00")
    merging.merge(newer.site, older.site, by=city.inspector)
    Case.objects.filter(pk=older.pk).update(due_on="2026-01-20", due_set_at=f"2026-01-0{set_on}T12:00Z")
    assert Case.objects.filter(deadlines.overdue()).exists() is not met
    assert Case.objects.annotate(**deadlines.visited_annotation()).get(pk=older.pk).visited is met


def test_a_clerk_is_not_told_to_close_a_case_whose_joined_case_found_an_offence(city):
    older, newer = (case_of(city.complain()) for _ in range(2))
    for case, verdict in ((older, "acceptable"), (newer, "exceeds")):
        Case.objects.filter(pk=case.pk).update(status="reported", verdict=verdict)
    merging.merge(newer.site, older.site, by=city.inspector)
    assert "The report found an offence." in city.client("clerk").get(f"/staff/cases/{older.pk}/").text
