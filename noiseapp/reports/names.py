"""A certificate's name, made fit to show."""

import re

# An ICP-Brasil name reads MARIA DA SILVA:12345678909. A CNPJ has 14 digits, and stays.
_CPF = re.compile(r"[:\s-]{0,3}(?:CPF[:\s-]{0,3})?(?<!\d)\d{3}[. ]?\d{3}[. ]?\d{3}[-./ ]?\d{2}(?!\d)", re.IGNORECASE)


def shown_name(name: str) -> str:
    """Printable, with no CPF, and short enough to store."""
    plain = "".join(filter(str.isprintable, " ".join(name.split())))
    return _CPF.sub("", plain).strip(": ")[:200] or "—"
