"""The work of a job: refits of some datasets with some models."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.db.models import F

from analysis.inputs import digest
from analysis.jobs import queue
from analysis.methods import Method
from analysis.models import UNFINISHED, Job
from analysis.refits import refit_each
from solubility_db.changes import lock_for_writing
from solubility_db.models import Dataset


def submit(dataset_ids: Iterable[int], methods: Sequence[Method], user: Any) -> Job:
    """A new job, or the unfinished one that has the same request."""
    queue.fail_abandoned()
    with transaction.atomic():
        lock_for_writing()
        datasets = Dataset.objects.filter(pk__in=list(dataset_ids)).order_by("pk")
        revisions = dict(datasets.values_list("pk", "revision"))
        request = {"datasets": list(revisions), "methods": [asdict(one) for one in methods]}
        # With the revisions, a request made after an edit does not join work on the old points.
        request_hash = digest([request, revisions])
        shared = Job.objects.filter(UNFINISHED, request_hash=request_hash).first()
        return shared or Job.objects.create(
            request=request,
            request_hash=request_hash,
            requested_by=str(user),
            steps_total=len(revisions) * len(methods),
        )


def run_job(job_id: int) -> None:
    job = Job.objects.get(pk=job_id)
    running = queue.running(job_id)
    methods = [Method(**method) for method in job.request["methods"]]
    for dataset_id in job.request["datasets"]:
        for method, outcome in refit_each(dataset_id, methods):
            if isinstance(outcome, Exception):
                refusal = {"dataset": dataset_id, "model": method.model, "detail": str(outcome)}
                job.refusals.append(refusal)
            else:
                job.fits.append(outcome.pk)
            if not running.update(
                steps_done=F("steps_done") + 1, fits=job.fits, refusals=job.refusals
            ):
                return
    queue.finish(running, job.refusals[0]["detail"] if job.refusals and not job.fits else "")
