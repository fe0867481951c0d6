"""A bulk removal of the product that every tenth contract has."""

import statistics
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


def finish(rig, job, seconds, rounds):
    """The job's contracts per second, and wrk's figures. They take turns, since the machine's
    speed drifts."""
    rates, singles = [], []
    for rounds_left in range(rounds, 0, -1):
        singles.append(rig.run("single", seconds))
        part = job.read()["counts"]["pending"] // rounds_left
        start = time.monotonic()
        job.run(limit=part)
        rates.append(part / (time.monotonic() - start))
    assert job.shown["counts"]["actual"] == job.shown["counts"]["expected"]
    return statistics.median(rates), Figures.median(singles)
