from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("streets", "0001_initial")]

    operations = [migrations.AddField("streetfile", "damaged", models.BooleanField(default=False))]
