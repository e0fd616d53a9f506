ROUTES = {
    "clerk inspector supervisor": "data_requests data_request:complaint",
    "supervisor admin": "looks",
    "admin": "privacy_policy",
}
IN_JOURNEYS = "data_requests data_request looks privacy_policy"


def arguments(city):
    return {}
