"""General rules that find errors in published data. They run inside every change."""

from solubility_db.checks.runner import report_audits, run_checks

__all__ = ["report_audits", "run_checks"]
