from django.urls import path

from noiseapp.staff.offline import stops, views, visits

urlpatterns = [
    path("offline/pack/2/", stops.pack, name="offline_pack"),
    path("offline/stops/<int:pk>/", stops.one_stop, name="offline_stop"),
    path("offline/nearby/", stops.nearby, name="offline_nearby"),
    path("offline/visits/<int:pk>/", visits.view, name="offline_visit"),
    path("offline/tickets/<int:pk>/", views.ticket, name="offline_ticket"),
]
