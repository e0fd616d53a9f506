import os
from pathlib import Path
from typing import TYPE_CHECKING

from noiseapp import state

if TYPE_CHECKING:
    from noiseapp.signing import SigningKey


def configured_file() -> Path | None:
    supplied = os.environ.get("NOISEAPP_SIGNING_KEY")
    return Path(supplied) if supplied else None


def signing_key() -> "SigningKey":
    """The configured key, else the uploaded one, else a generated one. Raises a PhraseError."""
    from noiseapp import signing  # takes a second to import

    return signing.installation_key(
        state.keys(),
        supplied=configured_file(),
        password=os.environ.get("NOISEAPP_SIGNING_PASSWORD", ""),
    )


def upload_key(data: bytes, password: str, *, name: str) -> "SigningKey":
    """Every process signs with it from its next document on. Raises a PhraseError, and then changes nothing."""
    from noiseapp.signing import keystore

    return keystore.install(state.keys(), data, password, name=name)


def forget_uploaded_key() -> None:
    from noiseapp.signing import keystore

    keystore.uninstall(state.keys())
