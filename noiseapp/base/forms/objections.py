"""Rules between a form's fields, written as data so that a phone with no signal applies the very same ones."""

from collections.abc import Mapping
from typing import Any, NamedTuple

#: A test's name, and then what it is asked of. `static/js/visit/typed.js` knows the same names.
Test = tuple[str | float, ...]


def given(*names: str) -> Test:
    """Test that at least one of these fields is filled in or ticked."""
    return ("given", *names)


def empty(name: str) -> Test:
    return ("empty", name)


def denied(name: str) -> Test:
    """Test that a question was answered with No."""
    return ("denied", name)


def below(name: str, bound: str | float) -> Test:
    """Test that a number lies below another field's, or below a figure."""
    return ("below", name, bound)


class Objection(NamedTuple):
    """What is said of a field when all the tests hold."""

    field: str
    message: Any
    when: tuple[Test, ...]

    def holds(self, values: Mapping[str, Any]) -> bool:
        return all(_passes(test, values) for test in self.when)


def _passes(test: Test, values: Mapping[str, Any]) -> bool:
    name, *asked = test
    found = [values.get(each) if isinstance(each, str) else each for each in asked]
    if name == "below":
        return found[0] is not None and found[1] is not None and bool(found[0] < found[1])
    if name == "denied":
        return found[0] is False
    return any(each not in (None, "") and each is not False for each in found) == (name == "given")
