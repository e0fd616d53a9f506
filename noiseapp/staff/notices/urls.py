from django.urls import path

from noiseapp.staff.notices import door, issuing, listing, schedules, views

urlpatterns = [
    path("notices/", listing.listing, name="notices"),
    path("cases/<int:pk>/notice/", issuing.on_case, name="notice_on_case"),
    path("reports/<slug:number>/notice/", issuing.on_report, name="notice_on_report"),
    path("notices/<int:pk>/", views.detail, name="notice"),
    path("notices/<int:pk>/pdf/", views.recipients_copy, name="notice_pdf"),
    path("notices/<int:pk>/door/", door.screen, name="door"),
    path("proofs/<int:pk>/pdf/", door.receipt, name="service_receipt"),
    path("notices/<int:pk>/service/", views.serve, name="serve_notice"),
    path("notices/<int:pk>/service/undo/", views.undo_service, name="undo_service"),
    path("notices/<int:pk>/payment/", views.pay, name="pay_notice"),
    path("payments/<int:pk>/undo/", views.undo_payment, name="undo_payment"),
    path("notices/<int:pk>/told/", views.record_notified, name="notice_told"),
    path("notices/<int:pk>/suspension/", views.decide_suspension, name="confirm_notice"),
    path("notices/<int:pk>/cancel/", views.cancel, name="cancel_notice"),
    path("notices/<int:pk>/repeat/", views.recount, name="recount_notice"),
    path("schedules/", schedules.listing, name="schedules"),
    path("schedules/new/", schedules.edit, name="add_schedule"),
    path("schedules/example/", schedules.from_example, name="example_schedule"),
    path("schedules/<int:pk>/", schedules.detail, name="schedule"),
    path("schedules/<int:pk>/edit/", schedules.edit, name="edit_schedule"),
    path("schedules/<int:pk>/remove/", schedules.remove, name="remove_schedule"),
    path("schedules/<int:pk>/bands/", schedules.bands, name="schedule_bands"),
    path("schedules/<int:pk>/unit/", schedules.unit_value, name="unit_value"),
    path("schedules/<int:pk>/sums/new/", schedules.add_sum, name="add_sum"),
    path("sums/<int:pk>/", schedules.edit_sum, name="edit_sum"),
    path("sums/<int:pk>/remove/", schedules.remove_sum, name="remove_sum"),
]
