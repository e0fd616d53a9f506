"""Reads OpenStreetMap. All but `reading` runs in a process of its own with no Django, since osmium may crash."""
