"""Logging in and out."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from noiseapp.accounts import services as accounts, setup
from noiseapp.accounts.access import StaffRequest, public, requires
from noiseapp.accounts.roles import May
from noiseapp.staff.pages import editor, link


class LoginForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The login or the password is wrong. An administrator can set a new password for you."),
    }


class PasswordForm(PasswordChangeForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["new_password1"].help_text = _("At least 10 characters.")


login = public(LoginView.as_view(template_name="staff/login.html", form_class=LoginForm))
logout = public(LogoutView.as_view())


@requires(May.ENTER)
def home(request: StaffRequest) -> HttpResponse:
    if request.user.may(May.INSPECT):
        return redirect("staff:tonight")
    if request.user.may(May.HANDLE_CASES):
        return redirect("staff:queue")
    return redirect("staff:setup" if setup.under_way() else "staff:city")


@requires(May.ENTER)
def password(request: StaffRequest) -> HttpResponse:
    def save(values: dict[str, Any]) -> None:
        accounts.change_password(request.user, values["new_password1"])
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password has been changed."))

    back = link(_("Start"), "home")
    return editor(request, PasswordForm, save, title=_("Change password"), back=back, user=request.user)
