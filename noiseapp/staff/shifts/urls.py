from django.urls import path

from noiseapp.staff.shifts import views

urlpatterns = [
    path("tonight/", views.tonight, name="tonight"),
    path("quiet-visits/<int:pk>/undo/", views.undo, name="undo_quiet_visit"),
]
