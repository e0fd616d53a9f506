ROUTES = {}


def arguments(city):
    return {}
