from typing import Any

from django.db import transaction
from django.forms.models import model_to_dict
from django.utils.translation import gettext as _

from noiseapp.accounts.models import User
from noiseapp.audit import services as audit
from noiseapp.core.records import save_record
from noiseapp.instruments.models import Certificate, Incident, Instrument


@transaction.atomic
def save_instrument(instrument: Instrument, *, by: User, **values: Any) -> Instrument:
    save_record(instrument, values, {"serial": _("This instrument is already in the register. Edit that entry.")})
    audit.record("instrument.saved", instrument, by=by, grade=instrument.grade, useful_range=instrument.useful_range)
    return instrument


@transaction.atomic
def save_certificate(certificate: Certificate, *, by: User, **values: Any) -> Certificate:
    save_record(certificate, values, {"number": _("This instrument already has a certificate with this number.")})
    audit.record("certificate.saved", certificate, by=by, **_audited(certificate))
    return certificate


@transaction.atomic
def save_incident(incident: Incident, *, by: User, **values: Any) -> Incident:
    save_record(incident, values)
    audit.record("incident.saved", incident, by=by, **_audited(incident))
    return incident


@transaction.atomic
def remove_entry(entry: Certificate | Incident, *, by: User) -> None:
    """For an entry made by mistake. Issued reports keep their own copy of it."""
    audit.record(f"{entry._meta.model_name}.removed", entry, by=by, **_audited(entry))
    entry.delete()


def _audited(entry: Certificate | Incident) -> dict[str, str]:
    """What can turn a verdict, so that a changed date leaves a trace."""
    return {name: str(value) for name, value in model_to_dict(entry, exclude=["id", "note"]).items()}
