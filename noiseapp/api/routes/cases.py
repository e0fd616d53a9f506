from django.urls import path

from noiseapp.accounts.access import public
from noiseapp.api import case_notes, cases

urlpatterns = [
    path("cases/", public(cases.Cases.as_view()), name="cases"),
    path("cases/<int:pk>/", public(cases.OneCase.as_view()), name="case"),
    path("cases/<int:pk>/close/", public(cases.Close.as_view()), name="close_case"),
    path("cases/<int:pk>/reopen/", public(cases.Reopen.as_view()), name="reopen_case"),
    path("cases/<int:pk>/notes/", public(case_notes.Notes.as_view()), name="case_notes"),
]
