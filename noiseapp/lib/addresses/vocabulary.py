"""The words that give an address its shape."""


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


#: The kinds that name nothing but a way, so that one of them shows where an address starts.
WAYS = _set("rua avenida alameda travessa praca rodovia estrada")
KINDS = WAYS | _set("largo beco viela via ladeira viaduto servidao passagem passarela acesso caminho vicinal ramal")
SMALL_WORDS = _set("de da do das dos")
NUMBER_MARKS = _set("n no nr nro num numero")
MONTHS = _set("janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro")
STATES = _set("ac al am ap ba ce df es go ma mg ms mt pa pb pe pi pr rj rn ro rr rs sc se sp to")
#: Words that a number or a letter follows, from the largest part to the smallest.
LABELS = (
    *("km", "gleba", "quadra", "conjunto", "lote", "bloco", "torre", "casa", "galpao", "andar"),
    *("apartamento", "sala", "loja", "box"),
)
#: Words that name a part of a building on their own.
PARTS = _set("fundos frente sobreloja terreo subsolo cobertura altos sobrado edicula porao terraco laje superior")
#: Words which say that the place is only near the address.
NEARBY = _set("perto proximo proxima esquina atras defronte altura vizinho vizinha lado cima embaixo acima abaixo")
#: Those of them that say so of a number too, as in `altura 100`. Rua Rio Acima 100 is a house.
NEAR_A_NUMBER = _set("perto proximo proxima defronte altura")
#: Words that start the name of a neighbourhood.
DISTRICTS = _set("bairro jardim vila parque setor distrito zona nucleo loteamento cidade")
