ROUTES = {"clerk inspector supervisor admin": "menu"}


def arguments(city):
    return {}
