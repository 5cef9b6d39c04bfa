"""
Random finite sums, checked against direct summation: ``python tests/random_sums.py FIRST_SEED COUNT``.

Four of five go through ``summation``, with every function of the table and up to three symbols in the bounds. The
fifth has one integer, may be nested, and is asked for its recurrences. The tests draw a few dozen of each kind.
"""

import sys
import time
from collections import Counter

import random_answers
import random_recurrences
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from random_recurrences import check, is_light
from random_summands import random_problem

__all__ = ["check", "is_light"]

# Sage's subs has no timeout of its own.
SECONDS_FOR_A_CALL, SECONDS_FOR_A_DRAW = 1, 20


def outcome_of(seed):
    is_answer = seed % 5 != 0
    try:
        alarm(SECONDS_FOR_A_DRAW)
        if is_answer:
            return random_answers.check(seed, SECONDS_FOR_A_CALL)
        return random_recurrences.check(seed, SECONDS_FOR_A_CALL, thorough=seed % 4 == 0)
    except (Exception, AlarmInterrupt) as error:
        problem = tuple(random_problem(seed)) if is_answer else random_recurrences.random_sum(seed)[0]
        print(seed, problem, f"{type(error).__name__}: {str(error)[:400]}", flush=True)
        return "FAILED"
    finally:
        cancel_alarm()


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    outcomes = Counter(map(outcome_of, range(first, first + count)))
    print(dict(outcomes), f"in {time.process_time():.0f} s")
    sys.exit(bool(outcomes["FAILED"]))
