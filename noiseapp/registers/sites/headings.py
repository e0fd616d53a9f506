"""What the columns of a spreadsheet of sites may be called."""

import re

from noiseapp.lib import addresses

#: Where several columns give one thing, the earlier heading wins in each row that fills it.
_HEADINGS = {
    "name": """nome fantasia, nome do local, nome do estabelecimento, estabelecimento, trade name, name of the place,
        site name, nome, name, razao social, nome empresarial, empresa, company, company name, business name""",
    "street_kind": "tipo de logradouro",
    "address": """endereco, endereco completo, rua e numero, address, street and number, street address, logradouro,
        nome do logradouro, rua, street""",
    "number": "numero, number, nro, nr, house number",
    "complement": "complemento, complement",
    "neighbourhood": "bairro, neighbourhood, neighborhood, district",
    "lat": "latitude, lat",
    "lon": "longitude, lon, long, lng",
    "activity": """atividade, atividade principal, atividade economica, ramo de atividade, ramo, activity,
        descricao cnae, cnae principal, cnae""",
    "tax_id": "cnpj ou cpf, cpf ou cnpj, cnpj cpf, cpf cnpj, cnpj or cpf, cpf or cnpj, tax id",
    "cnpj": "cnpj",
    "cpf": "cpf",
    "licence": """alvara, alvara de funcionamento, licenca, licenca de funcionamento, licence, license, licence number,
        license number""",
    "licence_until": """validade do alvara, validade da licenca, alvara valido ate, licenca valida ate, validade,
        vencimento do alvara, vencimento, licence valid until, license valid until, valid until, licence expiry,
        license expiry""",
    "small_business": "pequena empresa, pequeno porte, porte, porte da empresa, mei me epp, me epp, small business",
}
_NUMBER_SIGN = re.compile(r"n\.?[º°o]?\.?|num\.?|n[uú]mero", re.IGNORECASE)
_SMALL_WORDS = {"de", "da", "do", "das", "dos", "n", "no", "num", "numero"}
_REMARK = re.compile(r"[(\[].*[)\]]")


def _key(heading: str) -> str:
    if _NUMBER_SIGN.fullmatch(heading.strip()):
        return "number"
    return "".join(word for word in addresses.plain(heading) if word not in _SMALL_WORDS)


_KNOWN = {
    _key(heading): (column, rank)
    for column, names in _HEADINGS.items()
    for rank, heading in enumerate(names.split(","))
}


def meaning(heading: str) -> tuple[str, int] | None:
    """Return the column that a heading names, and its rank. Accents, case, small words and brackets are ignored."""
    return _KNOWN.get(_key(heading)) or _KNOWN.get(_key(_REMARK.sub("", heading)))
