from noiseapp.documents.verification import verify
from noiseapp.staff.studies.views import FORMS
from tests.support import pdfs


def test_the_demo_has_every_verdict_and_method_and_each_copy_verifies(demo):
    key = demo.key()
    reports, kinds = [each for each in demo.reports(key) if each["kind"] != "notice"][-14:], set()
    assert {each["verdict"] for each in reports} == {"acceptable", "exceeds", "inconclusive", "invalid", None}
    assert {each["kind"] for each in reports} == {"inspection", "monitoring", "room", "building"}
    for report in reports:
        for address in (report["pdf_url"], report["public_pdf_url"]):
            pdf = demo.request(address, key)[1]
            found = verify(pdf, [demo.request("/certificate.pem")[1]])
            assert (found.passed, found.recomputed) == (True, True)
            assert (found.number, found.verdict) == (report["number"], report["verdict"])
            kinds |= {each["request"]["kind"] for each in pdfs.attachment(pdf)["calculations"]}
    assert kinds >= {
        *FORMS,
        "nbr10151_monitoring",
        "nbr10151_outdoor",
        "nbr10151_indoor_airborne",
        "nbr10151_indoor_structure",
    }


def test_the_demo_has_a_case_in_every_state(visitor):
    page = visitor("clerk")
    counts = page.locator(".tabs:not(.attention) span").all_inner_texts()
    assert [int(count) > 0 for count in counts] == [True] * 6


def test_a_resident_needs_no_javascript(visitor):
    page = visitor(java_script_enabled=False, locale="en-GB")
    page.goto("/")
    page.get_by_label("Building works").check()
    page.get_by_label("Address of the noise").fill("Rua Sem Script, 1")
    page.get_by_label("Morning").check()
    page.get_by_label("At weekends").check()
    page.get_by_role("button", name="Send the complaint").click()
    assert "Complaint received" in page.locator(".timeline").inner_text()
