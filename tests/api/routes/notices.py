ROWS = {"notice": {"GET": "payments"}, "payments": {"POST": "payments"}}


def arguments(world):
    return {"notice payments": [[world.notice.number]]}


def bodies(world):
    return {"POST payments": {"reference": "DAM-1", "amount": "10.00", "paid_on": "2026-03-03"}}
