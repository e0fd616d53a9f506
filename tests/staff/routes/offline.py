ROUTES = {"inspector": "offline_pack offline_stop:case offline_nearby offline_ticket:case offline_visit:visit"}
SHARED = NOT_PAGES = "offline_pack offline_stop offline_nearby offline_ticket offline_visit"


def arguments(city):
    return {}
