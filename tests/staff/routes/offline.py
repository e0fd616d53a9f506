ROUTES = {"inspector": "offline_pack offline_stop:case offline_nearby offline_ticket:case offline_visit:visit"}
SHARED = "offline_pack offline_stop offline_nearby offline_ticket"
NOT_PAGES = f"{SHARED} offline_visit"


def arguments(city):
    return {}
