from django.urls import path

from noiseapp.accounts.access import public
from noiseapp.api import certificates, instruments, sites

urlpatterns = [
    path("sites/", public(sites.Sites.as_view()), name="sites"),
    path("sites/<int:pk>/", public(sites.OneSite.as_view()), name="site"),
    path("instruments/", public(instruments.Instruments.as_view()), name="instruments"),
    path("instruments/<int:pk>/", public(instruments.OneInstrument.as_view()), name="instrument"),
    path("certificates/", public(certificates.Certificates.as_view()), name="certificates"),
    path("certificates/<int:pk>/", public(certificates.OneCertificate.as_view()), name="certificate"),
    path("certificates/<int:pk>/pdf/", public(certificates.CertificatePdf.as_view()), name="certificate_pdf"),
]
