import pytest


@pytest.mark.parametrize(
    ("login", "offered", "hidden"),
    [("clerk", "/staff/cases/", "/staff/people/"), ("admin", "/staff/looks/", "/staff/cases/")],
)
def test_the_menu_offers_only_pages_that_open(city, login, offered, hidden):
    client = city.client(login)
    addresses = {each.address for links in client.get("/staff/menu/").context["groups"].values() for each in links}
    assert (offered in addresses, hidden in addresses) == (True, False)
    assert {client.get(each).status_code for each in addresses} == {200}
