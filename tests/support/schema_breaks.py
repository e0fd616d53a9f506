"""The changes between two OpenAPI 3.1 documents that would break a client of the first.

One rule serves both ways: what a client could send must still be taken, and what it is sent must still be what it
was told. So each comparison asks whether all values of one schema fit another. What cannot be shown to fit is a break.
"""

import math

_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_SAME = ("pattern", "format", "multipleOf", "uniqueItems", "propertyNames", "prefixItems", "not")
_JSON_TYPES = {str: "string", bool: "boolean", int: "integer", float: "number", type(None): "null"}


def _followed(document, node):
    while "$ref" in node:
        target = document
        for step in node["$ref"].split("/")[1:]:
            target = target[step]
        node = target | {name: value for name, value in node.items() if name != "$ref"}
    return node


def _merged(one, other):
    required = [*one.get("required", ()), *other.get("required", ())]
    return one | other | {"required": required, "properties": one.get("properties", {}) | other.get("properties", {})}


def _variants(document, schema):
    """A schema as alternatives that each have one type at most."""
    if isinstance(schema, bool):
        return [{}] if schema else []
    rest = dict(_followed(document, schema))
    if parts := rest.pop("allOf", None):
        return [
            _merged(one, other)
            for one in _variants(document, parts[0])
            for other in _variants(document, rest | {"allOf": parts[1:]})
        ]
    if choices := rest.pop("oneOf", None) or rest.pop("anyOf", None):
        return [_merged(rest, each) for choice in choices for each in _variants(document, choice)]
    if "enum" in rest or "const" in rest:
        values = rest.pop("enum", None) or [rest.get("const")]
        return [{"type": _JSON_TYPES.get(type(each)), "const": each} for each in values]
    return [rest | {"type": each} for each in rest["type"]] if isinstance(rest.get("type"), list) else [rest]


class _Fit:
    """Whether what `giver` describes fits what `taker` does. The old document gives requests, and takes answers."""

    def __init__(self, old, new, *, request):
        self.giver, self.taker = (old, new) if request else (new, old)
        self.request, self.known = request, {}

    def faults(self, given, taken):
        pair = id(given), id(taken)
        if pair in self.known:
            return self.known[pair][0]
        # A schema may contain itself. Holding both keeps their ids from being reused.
        self.known[pair] = [], given, taken
        takers, found = _variants(self.taker, taken), []
        for one in _variants(self.giver, given):
            tried = [self._one(one, other) for other in takers if self._alike(one, other)]
            what = repr(one["const"]) if "const" in one else one.get("title") or one.get("type") or "any value"
            refusal = f": {what} {'is no longer taken' if self.request else 'may now come'}"
            found += min(tried, key=len, default=[refusal])
        self.known[pair] = found, given, taken
        return found

    @staticmethod
    def _alike(one, other):
        kinds = one.get("type"), other.get("type")
        if kinds[1] not in (None, kinds[0]) and kinds != ("integer", "number"):
            return False
        return "const" not in other or one.get("const", ...) == other["const"]

    def _one(self, given, taken):
        if "const" in given and "const" in taken:
            return []
        changed = [name for name in _UPPER if given.get(name, math.inf) > taken.get(name, math.inf)]
        changed += [name for name in _LOWER if given.get(name, -math.inf) < taken.get(name, -math.inf)]
        changed += [name for name in _SAME if name in taken and given.get(name) != taken[name]]
        if self.request and "default" in given and given["default"] != taken.get("default"):
            changed.append("default")
        found = [f": its {name} changed" for name in changed]
        if "items" in taken:
            found += [f"[]{each}" for each in self.faults(given.get("items", {}), taken["items"])]
        return found + self._fields(given, taken)

    def _fields(self, given, taken):
        gives, takes = given.get("properties", {}), taken.get("properties", {})
        old, new = (gives, takes) if self.request else (takes, gives)
        found = [f".{name}: it is gone" for name in old if name not in new]
        words = "it is now required" if self.request else "it may now be missing"
        found += [f".{name}: {words}" for name in set(taken.get("required", ())) - set(given.get("required", ()))]
        for name in gives.keys() & takes.keys():
            found += [f".{name}{each}" for each in self.faults(gives[name], takes[name])]
        others = taken.get("additionalProperties", True)
        if others is not True and (self.request or others is not False):
            found += [f".*{each}" for each in self.faults(given.get("additionalProperties", True), others)]
        return found


def _contents(fit, old, new):
    for media, was in old.get("content", {}).items():
        if (now := new.get("content", {}).get(media)) is None:
            yield f": {media} is gone"
        else:
            schemas = was.get("schema", {}), now.get("schema", {})
            yield from fit.faults(*(schemas if fit.request else reversed(schemas)))


def _scopes(operation):
    return [set(each.split(" or ")) for each in operation.get("x-scopes", "").split(" and ") if each]


def _request(fit, was, now):
    if any(not any(held <= need for held in _scopes(was)) for need in _scopes(now)):
        yield "needs another scope"
    if was.get("security") != now.get("security"):
        yield "is authenticated differently"
    before, after = ({(p["in"], p["name"]): p for p in each.get("parameters", ())} for each in (was, now))
    for place, each in before.items():
        faults = fit.faults(each["schema"], after[place]["schema"]) if place in after else [": it is gone"]
        yield from (f"parameter {place[1]}{fault}" for fault in faults)
    for place, each in after.items():
        if each.get("required") and not before.get(place, {}).get("required"):
            yield f"parameter {place[1]}: it is now required"
    old_body, new_body = was.get("requestBody", {}), now.get("requestBody", {})
    if new_body.get("required") and not old_body.get("required"):
        yield "body: it is now required"
    yield from (f"body{fault}" for fault in _contents(fit, old_body, new_body))


def _answers(fit, was, now):
    for status in now.keys() - was.keys():
        if status < "400":
            yield f"{status}: it may now come"
    for status, each in was.items():
        if status not in now:
            yield f"{status}: it is gone"
            continue
        old, new = _followed(fit.taker, each), _followed(fit.giver, now[status])
        yield from (f"{status}{fault}" for fault in _contents(fit, old, new))
        for name in old.get("headers", {}).keys() - new.get("headers", {}).keys():
            yield f"{status} header {name}: it is gone"


def breaks(old, new):
    sending, reading, found = _Fit(old, new, request=True), _Fit(old, new, request=False), set()
    for path, methods in old["paths"].items():
        for method, was in methods.items():
            if (now := new["paths"].get(path, {}).get(method)) is None:
                faults = ["is gone"]
            else:
                faults = [*_request(sending, was, now), *_answers(reading, was["responses"], now["responses"])]
                faults += ["has another operationId"] if was["operationId"] != now["operationId"] else []
            found |= {f"{method.upper()} {path} {each}" for each in faults}
    return sorted(found)
