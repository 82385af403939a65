"""Background jobs: a queue in the database, and workers that `serve` starts."""


def start_workers() -> None:
    """Returns at once. The workers end with this process."""
    # A job's own process imports this package before Django is set up.
    from analysis.jobs.workers import start_threads

    start_threads()
