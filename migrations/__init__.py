"""Installed as solubility_db.migrations: Django's for each app, Alembic's for the snapshot."""
