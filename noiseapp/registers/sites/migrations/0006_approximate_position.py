from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("places", "0005_indexes_for_lists")]

    operations = [
        migrations.AddField("site", "approximate_lat", models.FloatField(editable=False, null=True)),
        migrations.AddField("site", "approximate_lon", models.FloatField(editable=False, null=True)),
        migrations.AddField(
            "site", "approximate_by", models.CharField(db_default="", default="", editable=False, max_length=12)
        ),
    ]
