from django.db import migrations


class Migration(migrations.Migration):
    """Drops the simplified copies of the shapes. Maps get their zones as tiles, which are cut from the shapes."""

    dependencies = [("zoning", "0006_read_addresses")]

    operations = [migrations.DeleteModel(name="Outlines")]
