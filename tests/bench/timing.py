"""Timing jobs side by side."""

import resource
import statistics
import time


def timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def cpu_timed(work):
    """The CPU seconds of the processes that it starts, in the kernel too."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    work()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def medians(jobs, rounds):
    """Runs the jobs in turn, so that a busy moment hits them alike. Each returns its seconds."""
    times = [[job() for job in jobs.values()] for _ in range(rounds)]
    return dict(zip(jobs, map(statistics.median, zip(*times, strict=True)), strict=True))


def warmed(job):
    """The job straight after a run of itself. A virtual machine may have handed idle memory back to
    its host, and the first to write there again pays for that."""
    return lambda: (job(), job())[1]
