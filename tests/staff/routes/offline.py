ROUTES = {"inspector": "offline_pack offline_ticket:case"}
SHARED = NOT_PAGES = "offline_pack offline_ticket"


def arguments(city):
    return {}
