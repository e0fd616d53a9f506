from django.urls import path

from noiseapp.staff import cases, tonight
from noiseapp.staff.inspections import photos

urlpatterns = [
    path("tonight/", tonight.tonight, name="tonight"),
    path("cases/<int:pk>/assign/", cases.assign, name="assign_case"),
    path("cases/<int:pk>/nothing-heard/", tonight.nothing_heard, name="nothing_heard"),
    path("quiet-visits/<int:pk>/undo/", tonight.undo, name="undo_quiet_visit"),
    path("inspections/<int:pk>/photos/new/", photos.add, name="add_photo"),
    path("photos/<int:pk>/", photos.show, name="photo"),
    path("photos/<int:pk>/remove/", photos.remove, name="remove_photo"),
]
