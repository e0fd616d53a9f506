from django.db import migrations


class Migration(migrations.Migration):
    """Does nothing, since a later migration drops the table that it would fill. Backups name it, so it stays."""

    dependencies = [("zoning", "0004_outlines_and_imports")]
