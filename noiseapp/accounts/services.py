import re
import secrets
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.accounts.models import ApiKey, SetupLink, User
from noiseapp.accounts.roles import May, Role, Scope
from noiseapp.audit import services as audit
from noiseapp.core import canonical
from noiseapp.core.records import save_record


@transaction.atomic
def save_user(user: User, *, by: User | None, password: str = "", **values: Any) -> User:
    """Create or change a staff account. An empty password leaves the present one."""
    values["username"] = username = values.get("username", user.username).lower()
    if not re.fullmatch(r"[a-z0-9._@-]{1,60}", username):
        raise ValidationError({"username": _("Use only letters without accents, digits and . _ @ -")})
    if password:
        user.set_password(password)
    save_record(user, values, {"username": _("Someone already has this login. Choose another.")})
    if Role.INSPECTOR in user.roles and not user.registration:
        raise ValidationError({"registration": _("An inspector's reports must state a registration number.")})
    if by is not None and by.pk == user.pk and not user.may(May.ADMINISTER):
        raise ValidationError(_("You cannot remove your own administration rights. Ask another administrator."))
    if user.may(May.ADMINISTER):
        SetupLink.objects.all().delete()
    audit.record("user.saved", user, by=by, roles=user.roles, active=user.is_active, new_password=bool(password))
    return user


@transaction.atomic
def change_password(user: User, password: str) -> None:
    user.set_password(password)
    user.save(update_fields=["password"])
    audit.record("user.password_changed", user, by=user)


@transaction.atomic
def create_key(name: str, scopes: Iterable[Scope]) -> str:
    """Returns the key itself, which cannot be shown again."""
    secret = f"nak_{secrets.token_urlsafe(32)}"
    key = ApiKey.objects.create(name=name, digest=canonical.digest(secret), scopes=sorted(set(scopes)))
    audit.record("apikey.created", key, by=None, scopes=key.scopes)
    return secret


@transaction.atomic
def revoke_key(key: ApiKey) -> None:
    key.revoked_at = timezone.now()
    key.save(update_fields=["revoked_at"])
    audit.record("apikey.revoked", key, by=None)
