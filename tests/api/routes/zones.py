ROWS = {"zone_lookup": {"GET": ""}}
