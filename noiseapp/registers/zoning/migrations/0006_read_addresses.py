"""Works out each saved address's key again. Entries that come to share a key all stay."""

from typing import Any

from django.db import migrations

from noiseapp.lib import addresses


def read_again(apps: Any, editor: Any) -> None:
    saved = apps.get_model("zoning.Address")._base_manager.using(editor.connection.alias)
    values = [(addresses.key(address), pk) for pk, address in saved.values_list("pk", "address")]
    with editor.connection.cursor() as cursor:
        cursor.executemany('UPDATE zoning_address SET "key" = %s WHERE id = %s', values)


class Migration(migrations.Migration):
    dependencies = [("zoning", "0005_outline_each_map")]

    operations = [migrations.RunPython(read_again, migrations.RunPython.noop)]
