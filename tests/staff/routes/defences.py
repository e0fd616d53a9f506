from tests.support import defences, notices

ROUTES = {
    "clerk inspector supervisor": """
        pleas plea:plea plea_attachment:plea_attachment tell_decision:plea enter_plea:appealable_notice
        dossier:appealable_notice""",
    "supervisor": "decide_plea:plea outside_decision:plea",
}
NOT_PAGES = "plea_attachment dossier"
IN_JOURNEYS = "pleas plea tell_decision enter_plea decide_plea outside_decision"


def arguments(city):
    plea = defences.plea(notices.notice(city))
    defences.decide(city, plea)
    ids = {"plea": [plea.pk], "plea_attachment": [plea.pk, 1]}
    return ids | {"appealable_notice": [plea.notice_id]}
