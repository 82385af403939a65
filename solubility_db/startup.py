"""Makes the database ready on first use and after an upgrade."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from solubility_db.errors import RefusalError


def prepare_repository() -> None:
    from solubility_db.papers import load_papers

    with FileLock(settings.HOME_DIR / "startup.lock"):
        _migrate()
        load_papers()


def _migrate() -> None:
    executor = MigrationExecutor(connection)
    applied = executor.loader.applied_migrations
    known = executor.loader.disk_migrations
    if any(key[0] in settings.MIGRATION_MODULES and key not in known for key in applied):
        raise RefusalError("This database was made by a newer Solubility DB. Upgrade to open it.")
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        if applied and connection.vendor == "sqlite":
            _copy_sqlite_file()
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _copy_sqlite_file() -> None:
    name = f"{connection.settings_dict['NAME']}.before-{datetime.now(UTC):%Y%m%dT%H%M%S}"
    with closing(sqlite3.connect(name)) as copy:
        connection.connection.backup(copy)
