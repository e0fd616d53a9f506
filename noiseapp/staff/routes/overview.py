from django.urls import path

from noiseapp.staff.overview import dashboard, reports, search

urlpatterns = [
    path("dashboard/", dashboard.page, name="dashboard"),
    path("search/", search.results, name="search"),
    path("reports/", reports.listing, name="reports"),
    path("reports.csv", reports.export, name="reports_csv"),
]
