"""Reads tables as journals print them and spreadsheets save them. It needs no database."""

from solubility_db.importers.tables.reader import read_table

__all__ = ["read_table"]
