from django.urls import path

from noiseapp.staff.calculators.views import calculator
from noiseapp.staff.studies import views as studies

urlpatterns = [
    path("studies/", studies.listing, name="studies"),
    path("studies/new/<slug:code>/", studies.add, name="add_study"),
    path("studies/<int:pk>/", studies.detail, name="study"),
    path("studies/<int:pk>/edit/", studies.edit, name="edit_study"),
    path("studies/<int:pk>/conclude/", studies.conclude, name="conclude_study"),
    path("studies/<int:pk>/remove/", studies.remove, name="remove_study"),
    path("studies/calculators/<slug:code>/", calculator, name="calculator"),
]
