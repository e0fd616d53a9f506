from django.urls import path

from noiseapp.portal import defences, defences_access

urlpatterns = [
    path("defesa/", defences_access.ask_for_code, name="defence"),
    path("defesa/<slug:code>/", defences.notice_page, name="notice"),
    path("defesa/<slug:code>/notice/", defences.notice_file, name="notice_file"),
    path("defesa/<slug:code>/report/", defences.report_file, name="notice_report"),
    path("defesa/<slug:code>/dossier/", defences.dossier, name="dossier"),
    path("defesa/<slug:code>/decision/", defences.read_decision, name="read_decision"),
    path("defesa/<slug:code>/file/", defences.file_plea, name="file_plea"),
    path("defesa/<slug:code>/receipt/<slug:protocol>/", defences.receipt, name="plea_receipt"),
]
