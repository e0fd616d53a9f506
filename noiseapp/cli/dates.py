"""A date, in ISO or Brazilian order."""

from argparse import ArgumentTypeError
from contextlib import suppress
from datetime import date, datetime


def date_argument(text: str) -> date:
    for spelling in ("%Y-%m-%d", "%d/%m/%Y"):
        with suppress(ValueError):
            return datetime.strptime(text, spelling).date()
    try:
        return datetime.fromisoformat(text).date()
    except ValueError:
        raise ArgumentTypeError(f"write {text!r} like 2026-04-21 or 21/04/2026") from None
