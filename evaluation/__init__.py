"""Pure acoustics: numbers in, explained results out. No Django, files, clock or network.

The names below load on first use, so that the modules which need no pydantic can be imported without it.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["ENGINE", "KINDS", "RequestError", "calculate"]

if TYPE_CHECKING:
    from evaluation.engine import KINDS, RequestError, calculate
    from evaluation.results import ENGINE
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("evaluation.results" if name == "ENGINE" else "evaluation.engine"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
