"""Installed as solubility_db.migrations: one package for each app."""
