from datetime import date

from noiseapp.fieldwork.inspections import guidance

ROUTES = {
    "inspector supervisor": """
        reviews draft_original:visit draft_public:visit correct_report:number guidance:site remove_guidance:guidance
        small_business:site""",
    "inspector": "withdraw_review:visit",
    "supervisor": "approve:visit send_back:visit hand_over:visit annul_report:number",
}
NOT_PAGES = "draft_original draft_public withdraw_review approve small_business"
IN_JOURNEYS = "hand_over reviews send_back correct_report annul_report guidance remove_guidance"


def arguments(city):
    site = city.complain().filing.case.site
    visit = guidance.record(site, visited_on=date(2026, 2, 1), given_by=city.inspector, by=city.inspector)
    return {"guidance": [visit.pk]}
