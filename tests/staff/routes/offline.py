ROUTES = {"inspector": "offline_pack offline_stop:case offline_nearby offline_ticket:case"}
SHARED = NOT_PAGES = "offline_pack offline_stop offline_nearby offline_ticket"


def arguments(city):
    return {}
