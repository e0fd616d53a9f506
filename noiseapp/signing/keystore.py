"""The installation's folder of keys: the key in use, and every certificate that has been."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

from filelock import FileLock

from noiseapp.phrases import gettext_noop
from noiseapp.signing.errors import SigningError
from noiseapp.signing.keys import SigningKey, generate_pkcs12, read_pkcs12

KEY_FILE = "signing.p12"
UPLOADED_FILE = "uploaded.p12"
CERTIFICATES = "certificates"
PRIVATE_FOLDER = 0o700

# Parsing a private key costs more than signing with it. The file's content is in the cache's key,
# so a replaced file is noticed whatever its size and date.
_read_cached = lru_cache(maxsize=8)(read_pkcs12)


def installation_key(folder: Path, *, supplied: Path | None = None, password: str = "") -> SigningKey:
    """The `supplied` PKCS#12 file, else the uploaded one, else the folder's own, generated at first use."""
    uploaded = folder / UPLOADED_FILE
    with _accessing(supplied or folder):
        path = supplied or (uploaded if uploaded.exists() else folder / KEY_FILE)
        if supplied is None and path != uploaded and not path.exists():
            _generate(path)
        key = _read_cached(path.read_bytes(), password, name=str(path))
        key.require_valid_at(datetime.now(UTC))
        _record(folder, key)
    return key


def install(folder: Path, data: bytes, password: str, *, name: str) -> SigningKey:
    """Keep a PKCS#12 file as the uploaded key, with no password, since workers sign unattended."""
    key = read_pkcs12(data, password, name=name)
    key.require_valid_at(datetime.now(UTC))
    key.require_strong()
    with _accessing(folder):
        _record(folder, key)
        _write_atomically(folder / UPLOADED_FILE, key.unlocked_pkcs12())
    return key


def uninstall(folder: Path) -> None:
    """Delete the uploaded key. Its certificate stays, so what it signed still verifies."""
    with _accessing(folder):
        (folder / UPLOADED_FILE).unlink(missing_ok=True)


@contextmanager
def _accessing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SigningError(
            "key_inaccessible",
            gettext_noop("%(file)s cannot be read or written. Check the path and its permissions."),
            file=str(error.filename or path),
        ) from error


def own_certificates(folder: Path) -> list[bytes]:
    """In PEM, the certificate of every key that this installation has loaded."""
    return [path.read_bytes() for path in sorted((folder / CERTIFICATES).glob("*.pem"))]


def _generate(path: Path) -> None:
    path.parent.mkdir(mode=PRIVATE_FOLDER, parents=True, exist_ok=True)
    path.parent.chmod(PRIVATE_FOLDER)
    with FileLock(path.with_suffix(".lock")):
        if not path.exists():
            _write_atomically(path, generate_pkcs12())


def _record(folder: Path, key: SigningKey) -> None:
    path = folder / CERTIFICATES / f"{key.fingerprint}.pem"
    if not path.exists():
        folder.mkdir(mode=PRIVATE_FOLDER, parents=True, exist_ok=True)
        path.parent.mkdir(mode=PRIVATE_FOLDER, exist_ok=True)
        _write_atomically(path, key.certificate_pem)


def _write_atomically(path: Path, data: bytes) -> None:
    """The file appears whole or not at all, and only its owner can read it."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, suffix=".tmp")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
