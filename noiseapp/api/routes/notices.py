from django.urls import path

from noiseapp.accounts.access import public
from noiseapp.api import notices

urlpatterns = [
    path("notices/<slug:number>/", public(notices.NoticeDetail.as_view()), name="notice"),
    path("notices/<slug:number>/payments/", public(notices.Payments.as_view()), name="payments"),
]
