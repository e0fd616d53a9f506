"""The closing screen: before the signature, after it, and the notice that is issued there."""

from datetime import date

import pytest
from django.urls import reverse
from lxml import html

from noiseapp.base.accounts.city import save_city
from noiseapp.base.accounts.models import User
from noiseapp.documents.reports import withdrawal
from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.notices.models import Notice
from noiseapp.fieldwork.inspections import corrections, guidance, measuring_screen
from noiseapp.registers.sites.models import Site
from tests.support import notices
from tests.support.city import at, run_jobs
from tests.support.forms import Tab


def measured(city, total=58.3, residual=45.0, small=False, **values):
    inspection = city.visit(**values)
    Site.objects.filter(pk=inspection.case.site_id).update(small_business=small)
    city.point(inspection, total, residual)
    return inspection


def address(inspection):
    return f"/staff/inspections/{inspection.pk}/"


def sign(city, inspection):
    return city.client().post(f"{address(inspection)}conclude/", city.read(inspection), follow=True)


def signed(city, **values):
    """The address of the closing screen, once the worker has signed."""
    notices.schedule(city)
    there = sign(city, measured(city, **values)).redirect_chain[-1][0]
    run_jobs()
    return there


def unfolded(page):
    """The words that a reader sees without opening a fold."""
    main = html.fromstring(page.text).find(".//main")
    for each in main.xpath(".//details[not(@open)]/*[not(self::summary)] | .//*[@hidden]"):
        each.drop_tree()
    return " ".join(main.text_content().split())


def test_a_clean_visit_shows_its_verdict_its_fine_and_no_check(city):
    notices.schedule(city)
    inspection = measured(city)
    page = city.client().get(address(inspection))
    seen = unfolded(page)
    assert "58.1 dB, over the limit of 50 dB" in seen
    assert "The schedule proposes a fine: R$ 1,000.00" in seen
    assert "Nothing was found that would annul it. Sign the report" in seen
    assert ("Weather and windscreen" in seen, "Weather and windscreen" in page.text) == (False, True)
    assert html.fromstring(page.text).xpath("//a[.='Change the visit']/@href") == [
        measuring_screen.of_visit(inspection.pk)
    ]


def test_a_warning_is_unfolded_and_must_be_acknowledged(city):
    inspection = measured(city, small=True)
    assert "had no guidance visit before this day" in unfolded(city.client().get(address(inspection)))
    unread = city.read(inspection) | {"acknowledged": []}
    page = city.client().post(f"{address(inspection)}conclude/", unread, follow=True)
    assert ("Mend or acknowledge each of these first" in page.text, Document.objects.count()) == (True, 0)


def test_an_unfinished_visit_leads_its_inspector_on_and_shows_others_no_verdict(city):
    inspection = measured(city, residual=None, checked_at=None, read_after=None, precipitation="rain")
    assert city.client().get(address(inspection)).url == measuring_screen.of_visit(inspection.pk)
    page = city.client("supervisor").get(address(inspection))
    assert "Still to do Record the final check with the calibrator. Unless this is mended" in unfolded(page)
    assert not {"Inconclusive", "Invalid"} & set(unfolded(page).split())
    assert "/visit/#" not in page.text


def test_an_old_tab_is_told_why_it_could_not_sign_and_what_is_needed(city):
    inspection = measured(city)
    seen = city.read(inspection)
    point = city.point(inspection, east=60)
    page = city.client().post(f"{address(inspection)}conclude/", seen, follow=True)
    assert html.fromstring(page.text).xpath("//*[@id='needed']//a/@href") == [measuring_screen.of_point(point)]
    assert ('class="notice error"' in page.text, Document.objects.count()) == (True, 0)


def test_what_the_inspector_cannot_mend_is_said_here(city):
    inspection = measured(city)
    User.objects.filter(pk=city.inspector.pk).update(registration="")
    assert "registration number" in unfolded(city.client().get(address(inspection)))


def test_signing_stays_on_the_screen_and_other_links_reach_the_report(city):
    notices.schedule(city)
    inspection = measured(city)
    page, report = sign(city, inspection), Document.objects.get()
    there = page.redirect_chain[-1][0]
    assert there == f"{address(inspection)}?signed" == sign(city, inspection).redirect_chain[-1][0]
    assert f"{report.number} The report is numbered, and is being signed." in unfolded(page)
    assert ("data-signed" in page.text, "data-issue" in page.text) == (False, False)
    run_jobs()
    page = city.client().get(there)
    assert ("data-signed" in page.text, "data-issue" in page.text) == (True, True)
    assert city.client().get(address(inspection)).url == f"/staff/reports/{report.number}/"
    withdrawal.annul(Document.objects.get(), "Wrong bar.", by=city.supervisor)
    assert city.client().get(there).url == f"/staff/reports/{report.number}/"


def test_a_visit_sent_for_review_goes_on_to_the_next_stop(city):
    save_city(by=None, review_rule="all")
    inspection = measured(city)
    page = sign(city, inspection)
    assert page.redirect_chain[-1][0] == address(inspection)
    assert "Next stop Take it back to change it" in unfolded(page)


def test_a_result_within_the_limit_offers_no_notice(city):
    there = signed(city, total=48, residual=40)
    assert "notice" not in unfolded(city.client().get(there))
    city.client().post(there, {"kind": "fine", "amount": "1000", "recipient": "Bar"})
    assert Notice.objects.count() == 0


def test_the_proposed_notice_needs_no_typing_and_is_issued_once(city):
    there = signed(city)
    tab, old_tab = Tab(city.client(), there, token="one"), Tab(city.client(), there, token="two")
    doors = {tab.save().url, tab.save().url, old_tab.save(recipient="Another").url}
    notice = Notice.objects.get()
    assert (notice.kind, notice.amount, notice.recipient) == ("fine", 1000, "Bar")
    assert doors == {f"/staff/notices/{notice.pk}/door/"}
    page = city.client().get(there)
    assert (notice.number in page.text, doors.pop() in page.text, "data-issue" in page.text) == (True, True, False)


def test_a_refused_notice_comes_back_on_the_screen_with_what_was_typed(city):
    page = Tab(city.client(), signed(city)).save(amount="700", instructions="Close the windows.")
    assert "This is not what the schedule proposes. Give the reason." in unfolded(page)
    assert ("Close the windows." in unfolded(page), "data-signed" in page.text) == (True, True)
    assert Notice.objects.count() == 0


def test_a_notice_is_refused_if_its_report_fell_after_the_screen_was_opened(city):
    tab = Tab(city.client(), signed(city))
    withdrawal.annul(Document.objects.get(), "Wrong bar.", by=city.supervisor)
    assert ("has been annulled" in unfolded(tab.save()), Notice.objects.count()) == (True, 0)


def test_a_small_business_is_offered_guidance_unless_it_had_some(city):
    there = signed(city, small=True)
    seen = unfolded(city.client().get(there))
    assert ("The notice gives guidance, with no fine" in seen, "R$" in seen) == (True, False)
    site = Site.objects.get(small_business=True)
    form = Tab(city.client(), f"/staff/sites/{site.pk}/guidance/?then={there}")
    assert form.save(visited_on=date(2026, 2, 1)).url == there
    assert guidance.latest_before(site, date(2026, 3, 2))
    assert "The schedule proposes a fine R$ 1,000.00" in unfolded(city.client().get(there))


def test_the_question_of_a_small_business_is_answered_in_place_and_not_over_a_newer_answer(city):
    inspection = measured(city, small=None)
    site, page = inspection.case.site, html.fromstring(city.client().get(address(inspection)).text)
    form = page.get_element_by_id("small-business")

    def answer(value):
        reply = city.client().post(form.action, dict(form.form_values()) | {"small_business": value}, follow=True)
        assert reply.redirect_chain[-1][0] == address(inspection)
        return unfolded(reply), Site.objects.get(pk=site.pk).small_business

    assert answer("maybe")[1] is None
    for seen, small in (answer("False"), answer("False")):
        assert ("Nothing was found that would annul it." in seen, "Someone" in seen, small) == (True, False, False)
    seen, small = answer("True")
    assert ("Someone answered that after you opened the page." in seen, small) == (True, False)


def test_an_answer_confirms_no_residents_words(city):
    site = city.complain().filing.case.site
    city.client().post(f"/staff/sites/{site.pk}/small-business/", {"was": "None", "small_business": "False"})
    site.refresh_from_db()
    assert (site.confirmed, site.small_business) == (False, None)


@pytest.mark.parametrize("then", ["https://elsewhere.example/", "//elsewhere.example/", "staff:home"])
def test_the_way_back_is_a_page_of_ours(city, then):
    site = measured(city).case.site
    reply = city.client().post(f"/staff/sites/{site.pk}/small-business/", query_params={"then": then})
    assert reply.url == f"/staff/sites/{site.pk}/guidance/"


def test_the_script_is_told_where_to_go_and_the_message_waits_there(city):
    inspection, client = measured(city), city.client()
    reply = client.post(f"{address(inspection)}conclude/", {"seen": "old"}, headers={"X-Needs-Signal": "1"})
    assert (reply.status_code, reply["Location"]) == (204, address(inspection))
    assert 'class="notice error"' in client.get(reply["Location"]).text


def test_a_supervisor_who_issues_here_and_an_inspector_who_comes_second_see_the_notices_page(city):
    there = signed(city)
    late, first = Tab(city.client(), there), Tab(city.client("supervisor"), there)
    assert first.save().url == late.save().url == f"/staff/notices/{Notice.objects.get().pk}/"


def test_a_second_visit_of_the_night_proposes_no_second_fine(city):
    notice = notices.notice(city)
    again = city.visit(notice.case, adjusted_at=at("22:30"))
    city.point(again, 60, 45)
    page = city.client().get(address(again))
    assert f"This offence already has the notice {notice.number}." in unfolded(page)
    assert "proposes" not in unfolded(page)
    assert page.text.index('id="sign"') < page.text.index('id="before-after"')


def test_a_report_that_is_being_corrected_proposes_no_notice(city):
    report = city.document()
    run_jobs()
    corrections.begin(report.inspection, "The level was mistyped.", by=city.inspector)
    reply = city.client().get(f"/staff/inspections/{report.inspection.pk}/?signed")
    assert reply.url == reverse("staff:report", args=[report.number])
