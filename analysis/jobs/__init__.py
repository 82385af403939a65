"""Background jobs: a queue in the database, and workers that `serve` starts."""

from analysis.jobs.workers import start_workers

__all__ = ["start_workers"]
