from django.urls import path

from noiseapp.portal import statistics

urlpatterns = [
    path("statistics/", statistics.page, name="statistics"),
    path("statistics.csv", statistics.as_csv, name="statistics_csv"),
    path("statistics.json", statistics.as_json, name="statistics_json"),
]
