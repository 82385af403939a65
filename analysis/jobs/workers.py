"""Threads that run each job in a process of its own, which a time limit can end."""

import logging
import subprocess
import sys
import threading
import time
from contextlib import suppress

from django.db import close_old_connections
from django.utils import timezone

from analysis.jobs import queue

WORKER_COUNT = 2
POLL_S = 0.5
HEARTBEAT_S = 5.0
TIME_LIMIT_S = 30 * 60.0

logger = logging.getLogger(__name__)


def start_threads() -> None:
    for number in range(WORKER_COUNT):
        threading.Thread(target=_work, name=f"job-worker-{number}", daemon=True).start()


def _work() -> None:
    while True:
        try:
            close_old_connections()
            queue.fail_abandoned()
            while (job_id := queue.claim_next()) is not None:
                supervise(job_id, [sys.executable, "-m", "analysis.jobs", str(job_id)])
        except Exception:  # A database that is away for a moment must not end the worker.
            logger.exception("A worker failed and will try again.")
        time.sleep(POLL_S)


def supervise(job_id: int, command: list[str], time_limit_s: float = TIME_LIMIT_S) -> None:
    """Runs the job's process. However that ends, the job is no longer running afterwards."""
    deadline = time.monotonic() + time_limit_s
    error = "The job could not be run. The server's log has the cause."
    try:
        with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
            try:
                error = _watch(job_id, process, deadline) or (
                    f"Stopped at the time limit of {time_limit_s:g} s. Finished fits are kept."
                )
            finally:
                process.kill()
    finally:
        queue.finish(queue.running(job_id), error)


def _watch(job_id: int, process: subprocess.Popen[bytes], deadline: float) -> str | None:
    """What to say if the job is still running when its process has gone; None at the deadline."""
    while (left_s := deadline - time.monotonic()) > 0:
        with suppress(subprocess.TimeoutExpired):
            code = process.wait(min(HEARTBEAT_S, left_s))
            return f"The job's process ended with code {code}. The server's log has the cause."
        queue.running(job_id).update(heartbeat_at=timezone.now())
    return None
