"""CNPJs and CPFs. No refusal quotes the number, since a CPF is personal data."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from stdnum.br import cnpj, cpf

CNPJ, CPF = "cnpj", "cpf"

#: A site's fields of free text.
TEXTS = ("name", "address", "neighbourhood", "activity", "licence")
_CPF_DIGITS, _CNPJ_DIGITS = 11, 14
_PLAIN_NUMBER = re.compile(r"(\d{1,14})(?:[.,]0{1,2})?", re.ASCII)
_ROUNDED = re.compile(r"\d([.,]\d+e\+?|e\+)\d\d?", re.IGNORECASE)
CPF_IN_TEXT = re.compile(r"[ ,(-]*(?:CPF\W{0,3})?(?<!\d)(\d{3}[. ]?\d{3}[. ]?\d{3}[-./ ]?\d\d)(?!\d)\)?", re.IGNORECASE)


def is_cpf(number: str) -> bool:
    return len(number) == _CPF_DIGITS


def _is_valid(number: str) -> bool:
    """Check a number's digits. One digit repeated is refused: it passes the check, and people type it for “none”."""
    return number.isascii() and len(set(number)) > 1 and bool((cpf if is_cpf(number) else cnpj).is_valid(number))


def parse(text: str) -> str:
    """Return a CNPJ or a CPF as it is stored, without punctuation. Refuse an invalid one."""
    number: str = cnpj.compact(text)
    if not _is_valid(number):
        raise ValidationError(_("This is not a valid CNPJ (14 characters) or CPF (11 digits). Check each one."))
    return number


def parse_cell(text: str, kind: str = "") -> str:
    """Read a CNPJ or a CPF from a spreadsheet, which drops the leading zeros of what it takes for a number.

    `kind` is what the column's heading says.
    """
    if _ROUNDED.fullmatch(text):
        raise ValidationError(_("The spreadsheet rounded this number. Format the column as text and enter it again."))
    if not (plain := _PLAIN_NUMBER.fullmatch(text)):
        return parse(text)
    digits = plain[1]
    person, firm = digits.zfill(_CPF_DIGITS), digits.zfill(_CNPJ_DIGITS)
    if len(digits) > _CPF_DIGITS or (kind == CNPJ and _is_valid(firm)):
        return parse(firm)
    # One wrong CPF in a hundred passes as a CNPJ, but hardly ever with a branch number under 100.
    if kind == CPF or not (_is_valid(firm) and firm[8:10] == "00"):
        return parse(person)
    if _is_valid(person):
        raise ValidationError(_("This could be a CNPJ or a CPF. Write it with its dots and dash."))
    return firm


def formatted(number: str) -> str:
    """Return a stored number with its punctuation."""
    return number and str((cpf if is_cpf(number) else cnpj).format(number))


def masked(number: str) -> str:
    """Return a CPF with its first and last digits hidden. A CNPJ is public, and stays whole."""
    return f"***.{number[3:6]}.{number[6:9]}-**" if is_cpf(number) else formatted(number)


def without_cpf(text: str) -> str:
    """Remove any CPF from a text. A sole trader's registered name often ends in theirs."""
    return CPF_IN_TEXT.sub(lambda match: "" if _is_valid(re.sub(r"\D", "", match[1])) else match[0], text).strip()


def holds_cpf(field: str, text: str, own: str) -> bool:
    """Return whether a field's text holds a CPF.

    A licence's bare number may pass for a CPF by chance, so it counts as one only if it is the site's `own`.
    """
    if field == "licence" and text.isdigit():
        return is_cpf(text) and text == re.sub(r"\D", "", own).zfill(_CPF_DIGITS)
    return without_cpf(text) != text


def holding_cpf(values: Mapping[str, Any]) -> list[str]:
    """Return the names of a site's text fields that hold a CPF, which none of them may."""
    own = values.get("tax_id") or ""
    return [name for name in TEXTS if (text := values.get(name)) and holds_cpf(name, text, own)]


def cpf_in_text_message() -> str:
    """Return the message for a CPF in a text field."""
    return _("This holds a CPF, which others would see here. Remove it.")
