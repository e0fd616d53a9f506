from django.urls import path

from noiseapp.staff import passwords, people, session, two_factor

urlpatterns = [
    path("login/", session.login, name="login"),
    path("login/code/", session.code, name="login_code"),
    path("login/resume/", session.resume, name="resume"),
    path("logout/", session.logout, name="logout"),
    path("password/", passwords.change, name="password"),
    path("password/lost/", passwords.forgot, name="forgot"),
    path("password/new/", passwords.reset, name="reset"),
    path("reset/<slug:token>/", passwords.open_link, name="reset_link"),
    path("security/", two_factor.overview, name="security"),
    path("security/app/", two_factor.enrol, name="enrol"),
    path("security/app/remove/", two_factor.remove, name="remove_device"),
    path("security/codes/", two_factor.renew_codes, name="renew_codes"),
    path("people/<int:pk>/access/", people.access, name="person_access"),
    path("people/two-factor/", people.policy, name="login_policy"),
]
