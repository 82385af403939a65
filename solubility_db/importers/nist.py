"""Downloads the NIST ThermoML Archive (doi:10.18434/mds2-2422) and verifies it."""

import hashlib
from collections.abc import Callable
from http.client import HTTPException
from pathlib import Path
from urllib.request import Request, urlopen

from solubility_db.errors import RefusalError
from solubility_db.importers import limits

ARCHIVE_URL = "https://data.nist.gov/od/ds/mds2-2422/ThermoML.v2020-09-30.tgz"
ARCHIVE_SHA256 = "231161b5e443dc1ae0e5da8429d86a88474cb722016e5b790817bb31c58d7ec2"
TIMEOUT_S = 60

# Called with the bytes received and, where the server says, the bytes expected.
OnProgress = Callable[[int, int | None], None]


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _download(url: str, target: Path, on_progress: OnProgress) -> None:
    request = Request(url, headers={"User-Agent": "solubility-db"})
    with urlopen(request, timeout=TIMEOUT_S) as response, target.open("wb") as sink:
        expected = int(response.headers.get("Content-Length") or 0) or None
        while chunk := response.read(1 << 18):
            if max(expected or 0, sink.tell()) > limits.MAX_DOWNLOAD_BYTES:
                raise RefusalError(limits.too_large("The download", limits.MAX_DOWNLOAD_BYTES))
            sink.write(chunk)
            on_progress(sink.tell(), expected)


def fetch_archive(url: str, sha256: str, folder: Path, on_progress: OnProgress) -> Path:
    """The verified archive. It is kept in `folder`, so that a second run downloads nothing."""
    if not url.startswith(("https://", "http://")):
        raise RefusalError(f"{url!r} is not an http or https address.")
    target = folder / "ThermoML.tgz"
    partial = folder / "ThermoML.tgz.partial"
    try:
        if target.exists() and _sha256(target) == sha256.lower():
            return target
        folder.mkdir(parents=True, exist_ok=True)
        try:
            _download(url, partial, on_progress)
            if (found := _sha256(partial)) != sha256.lower():
                raise RefusalError(
                    f"The download has the SHA-256 checksum {found}, not {sha256}. "
                    "It was discarded, and nothing was imported."
                )
            return partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except (OSError, HTTPException, ValueError) as error:
        raise RefusalError(
            f"Cannot download {url}: {error}. You can fetch it yourself and import the file."
        ) from error
