"""Reads the settings that come from the environment and the home folder."""

import os
import secrets
from pathlib import Path
from typing import Any

import dj_database_url
from filelock import FileLock


def flag(name: str) -> bool:
    return os.environ.get(name, "").strip().lower() in {"1", "true", "yes", "on"}


def secret_key(home: Path) -> str:
    """The key from the environment, or else one generated once and kept in the home folder."""
    if given := os.environ.get("SOLUBILITY_DB_SECRET_KEY"):
        return given
    path = home / "secret_key"
    with FileLock(home / "secret_key.lock"):
        if not path.exists() or not path.stat().st_size:
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50), encoding="ascii")
        return path.read_text(encoding="ascii").strip()


def database(home: Path) -> dict[str, Any]:
    config: dict[str, Any]
    if url := os.environ.get("DATABASE_URL"):
        config = dict(dj_database_url.parse(url))
    else:
        config = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(home / "solubility.sqlite3")}
    if config["ENGINE"].endswith("sqlite3"):
        # WAL lets readers work beside a writer; IMMEDIATE makes writers queue instead of failing.
        config["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 120,
            "init_command": "PRAGMA journal_mode=WAL",
        }
    return config | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
