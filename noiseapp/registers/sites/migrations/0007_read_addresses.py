"""Works out each site's key and words again, with the one reader of addresses. It merges no sites."""

from typing import Any

from django.db import migrations

from noiseapp.lib import addresses
from noiseapp.registers.sites import words

_AT_ONCE = 5000


def read_again(apps: Any, editor: Any) -> None:
    sites = apps.get_model("places.Site")._base_manager.using(editor.connection.alias).order_by("pk")
    rows, last = sites.values_list("pk", "address", "name", "neighbourhood", "activity", named=True), 0
    with editor.connection.cursor() as cursor:
        while batch := list(rows.filter(pk__gt=last)[:_AT_ONCE]):
            values = [(addresses.key(each.address), words.of(each), each.pk) for each in batch]
            cursor.executemany("UPDATE places_site SET address_key = %s, words = %s WHERE id = %s", values)
            last = batch[-1].pk
        if last and editor.connection.vendor == "postgresql":
            cursor.execute("ANALYZE places_site")


class Migration(migrations.Migration):
    dependencies = [("places", "0006_approximate_position")]

    operations = [migrations.RunPython(read_again, migrations.RunPython.noop)]
