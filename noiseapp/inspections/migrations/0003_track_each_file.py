from datetime import timedelta
from typing import Any

from django.db import migrations


def add_tracks(apps: Any, schema_editor: Any) -> None:
    """Every file that is already a reading gets its track."""
    readings, tracks = (apps.get_model("inspections", name).objects for name in ("Reading", "Track"))
    for reading in readings.filter(recording__isnull=False).order_by("started_at"):
        on_meter = reading.started_at - timedelta(seconds=reading.clock_offset)
        tracks.get_or_create(
            point_id=reading.point_id,
            recording_id=reading.recording_id,
            defaults={"started_on_meter": on_meter, "clock_offset": reading.clock_offset},
        )


class Migration(migrations.Migration):
    dependencies = [("inspections", "0002_tracks_and_exclusions")]
    operations = [migrations.RunPython(add_tracks, migrations.RunPython.noop)]
