from django.urls import path

from noiseapp.core.routing import collected
from noiseapp.inspections.models import Placement, Sound
from noiseapp.staff import cases, menu, session
from noiseapp.staff.calculators.views import calculator
from noiseapp.staff.inspections import analysis, marks, points, readings, visit
from noiseapp.staff.monitoring import urls as monitoring
from noiseapp.staff.recordings import views as recordings
from noiseapp.staff.studies import views as studies

app_name = "staff"
urlpatterns = [
    path("", session.home, name="home"),
    path("menu/", menu.menu, name="menu"),
    path("cases/", cases.queue, name="queue"),
    path("cases/<int:pk>/", cases.case, name="case"),
    path("cases/<int:pk>/close/", cases.close, name="close_case"),
    path("cases/<int:pk>/reopen/", cases.reopen, name="reopen_case"),
    path("cases/<int:pk>/inspect/", visit.start, name="start_inspection"),
    path("complaints/<int:pk>/contact/", cases.contact, name="contact"),
    path("inspections/<int:pk>/", visit.overview, name="inspection"),
    *(path(f"inspections/<int:pk>/{name}/", visit.step, {"name": name}, f"step_{name}") for name in visit.STEPS),
    path("inspections/<int:pk>/discard/", visit.discard, name="discard"),
    *(path(f"inspections/<int:pk>/new-{each}/", points.add, {"placement": each}, f"add_{each}") for each in Placement),
    path("points/<int:pk>/", points.detail, name="point"),
    path("points/<int:pk>/edit/", points.edit, name="edit_point"),
    path("points/<int:pk>/impulses/", points.impulses, name="impulses"),
    path("points/<int:pk>/residual-elsewhere/", points.residual_elsewhere, name="residual_elsewhere"),
    path("points/<int:pk>/remove/", points.remove, name="remove_point"),
    *(path(f"points/<int:pk>/{each}/type/", readings.add_typed, {"sound": each}, f"type_{each}") for each in Sound),
    *(path(f"points/<int:pk>/{each}/file/", readings.add_files, {"sound": each}, f"upload_{each}") for each in Sound),
    path("readings/<int:pk>/edit/", readings.edit, name="edit_reading"),
    path("readings/<int:pk>/remove/", readings.remove, name="remove_reading"),
    path("readings/<int:pk>/file/", readings.download, name="reading_file"),
    path("points/<int:pk>/recordings/new/", readings.add_recording, name="add_recording"),
    path("tracks/<int:pk>/", analysis.page, name="analysis"),
    path("tracks/<int:pk>/audio/", analysis.listen, name="listen"),
    path("tracks/<int:pk>/clock/", marks.correct_clock, name="track_clock"),
    path("tracks/<int:pk>/useful-range/", marks.apply_range, name="apply_range"),
    path("tracks/<int:pk>/remove/", marks.remove_track, name="remove_track"),
    path("uploads/<int:pk>/", recordings.delivery, name="delivery"),
    path("uploads/<int:pk>/settle/", recordings.settle, name="settle_delivery"),
    path("recordings/<int:pk>/answers/", recordings.read_again, name="read_again"),
    path("recordings/<int:pk>/file/", recordings.download, name="recording_file"),
    path("recordings/<int:pk>/file/<slug:part>/", recordings.download, name="recording_file"),
    path("layouts/", recordings.layouts, name="layouts"),
    path("layouts/<int:pk>/forget/", recordings.forget, name="forget_layout"),
    path("studies/", studies.listing, name="studies"),
    path("studies/new/<slug:code>/", studies.add, name="add_study"),
    path("studies/<int:pk>/", studies.detail, name="study"),
    path("studies/<int:pk>/edit/", studies.edit, name="edit_study"),
    path("studies/<int:pk>/conclude/", studies.conclude, name="conclude_study"),
    path("studies/<int:pk>/remove/", studies.remove, name="remove_study"),
    path("studies/calculators/<slug:code>/", calculator, name="calculator"),
    *monitoring.urlpatterns,
    *collected("noiseapp.staff.routes"),
]
