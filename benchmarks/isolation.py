"""One measurement in a process of its own, so that no cache helps and no run can hang the rest."""

from __future__ import annotations

import gc
import multiprocessing
import resource
import signal
import sys
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

# Called in the child. It prepares the input and returns the job to time, whose result is a list of operators.
Preparation = Callable[[], Callable[[], Any]]
# ``status`` is "ok", "timeout" or "error". A finished run has ``seconds``, ``peak_mib`` and ``answer``.
Record = dict[str, Any]


def measured(prepare: Preparation, cap: float) -> Record:
    """The record of one run in a forked process, which ends after ``cap`` seconds of CPU time in the job."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=_run, args=(prepare, cap, sender))
    child.start()
    sender.close()
    try:
        return dict(receiver.recv())
    except EOFError:
        child.join()
        if child.exitcode == -signal.SIGPROF:
            return {"status": "timeout", "cap": cap}
        return {"status": "error", "reason": f"the process ended with code {child.exitcode}"}
    finally:
        child.kill()
        child.join()


def _processor_time() -> float:
    """While a timer on processor time runs, Linux only advances ``process_time`` at each tick of its scheduler."""
    return float(sum(resource.getrusage(resource.RUSAGE_SELF)[:2]))


def _run(prepare: Preparation, cap: float, sender: Connection) -> None:
    try:
        job = prepare()
        gc.collect()  # The imports leave a full collection due, which takes longer than twenty small sums.
        signal.signal(signal.SIGPROF, signal.SIG_DFL)  # the default action also ends a long call into C
        signal.setitimer(signal.ITIMER_PROF, cap)
        start = _processor_time()
        answer = job()
        seconds = _processor_time() - start
        signal.setitimer(signal.ITIMER_PROF, 0)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        sender.send({"status": "ok", "seconds": seconds, "peak_mib": peak, "answer": [str(T) for T in answer]})
    except Exception as error:
        sender.send({"status": "error", "reason": f"{type(error).__name__}: {error}"[:200]})
