"""A bulk removal of the product that every tenth contract has."""

import time

from bench import dataset
from bench.rig import Figures
from harness.bulk import Job


def preview(rig):
    """The job, and its contracts per second."""
    start = time.monotonic()
    job = Job(rig.api, variantIds=[dataset.RECALLED_VARIANT])
    assert job.shown["counts"]["expected"]["REMOVED"] == rig.contracts // 10
    return job, rig.contracts // 10 / (time.monotonic() - start)


def beside_removals(rig, job, connections, seconds, rounds):
    """wrk's figures without the job and with it, and the job's rate meanwhile."""
    alone, beside = [], []
    before = job.read()["counts"]["pending"]
    for _ in range(rounds):
        alone.append(rig.run("single", seconds, connections))
        job.send("start").ok()
        beside.append(rig.run("single", seconds, connections))
        job.send("stop").ok()
    rate = (before - job.read()["counts"]["pending"]) / seconds / rounds
    return Figures.median(alone), Figures.median(beside), rate


def finish(job):
    """Contracts per second."""
    start, left = time.monotonic(), job.read()["counts"]["pending"]
    counts = job.run()["counts"]
    assert counts["actual"] == counts["expected"]
    return left / (time.monotonic() - start)
