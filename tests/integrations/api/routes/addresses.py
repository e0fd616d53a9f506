ROWS = {"address_lookup": {"GET": ""}}
