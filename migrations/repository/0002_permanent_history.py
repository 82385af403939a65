"""Triggers that refuse to alter or delete history.

SQLite drops a table's triggers when a migration rebuilds it: such a migration must add them again.
"""

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

TABLES = ("solubility_db_revision", "solubility_db_change")


def add_triggers(_apps: object, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute(
            "CREATE FUNCTION refuse_history_edit() RETURNS trigger LANGUAGE plpgsql AS "
            "$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = 'History is permanent.'; END $$"
        )
        action = "FOR EACH ROW EXECUTE FUNCTION refuse_history_edit()"
    else:
        action = "BEGIN SELECT RAISE(ABORT, 'History is permanent.'); END"
    for table in TABLES:
        for event in ("update", "delete"):
            editor.execute(f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} {action}")


class Migration(migrations.Migration):
    dependencies = [("solubility_db", "0001_initial")]
    operations = [migrations.RunPython(add_triggers)]
