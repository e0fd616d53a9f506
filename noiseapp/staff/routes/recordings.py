from django.urls import path

from noiseapp.staff.recordings import views as recordings

urlpatterns = [
    path("uploads/<int:pk>/", recordings.delivery, name="delivery"),
    path("uploads/<int:pk>/settle/", recordings.settle, name="settle_delivery"),
    path("recordings/<int:pk>/answers/", recordings.read_again, name="read_again"),
    path("recordings/<int:pk>/file/", recordings.download, name="recording_file"),
    path("recordings/<int:pk>/file/<slug:part>/", recordings.download, name="recording_file"),
    path("layouts/", recordings.layouts, name="layouts"),
    path("layouts/<int:pk>/forget/", recordings.forget, name="forget_layout"),
]
