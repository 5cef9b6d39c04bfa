"""Progress, timeouts and interruptions. The long call takes minutes, so nothing here depends on speed."""

import gc
import io
import logging
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from flint import fmpz_mpoly_ctx

from sage_redct import LimitError, creative_telescoping, definite_sum, ore_operator
from sage_redct.arithmetic.polynomials import exact_quotient
from sage_redct.runtime import progress
from sage_redct.runtime.budget import Clock, checkpoint
from sage_redct.runtime.calls import public_call

# isort: split
from sage.symbolic.ring import SR

LONG, SHORT = "binomial(n, k)^90*binomial(a + k, k)^3", "binomial(n, k)^2"


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_script_is_silent_even_in_a_terminal(monkeypatch):
    monkeypatch.setattr(progress, "SECONDS_OF_SILENCE", 0)
    monkeypatch.setattr(sys, "stderr", Terminal())
    creative_telescoping(SHORT, "k")
    assert sys.stderr.getvalue() == ""
    monkeypatch.setattr(sys, "ps1", ">>> ", raising=False)
    creative_telescoping(SHORT, "k", progress=False)
    assert sys.stderr.getvalue() == ""
    creative_telescoping(SHORT, "k")
    assert sys.stderr.getvalue().startswith("\rsage_redct: ") and sys.stderr.getvalue().endswith("   \r")


def test_the_line_waits_for_two_seconds(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(sys, "ps1", ">>> ", raising=False)
    line = progress.progress_line(is_forced=False)
    for seconds in (0, 1.9, 2.1, 2.11):
        line("monomial Sn", seconds)
    assert sys.stderr.getvalue() == "\rsage_redct: 2 s, monomial Sn"


def test_a_pipe_and_the_logger_get_each_stage(capsys, caplog):
    with caplog.at_level(logging.INFO, "sage_redct"):
        creative_telescoping(SHORT, "k", progress=True)
    assert capsys.readouterr().err.count("monomial Sn\n") == caplog.text.count("monomial Sn\n") == 1


def test_ctrl_c_at_a_prompt():
    pexpect = pytest.importorskip("pexpect")
    start = "from sage_redct import *"
    with pexpect.spawn(sys.executable, ["-i", "-c", start], encoding="utf-8", timeout=120) as prompt:
        prompt.expect(">>>")
        prompt.sendline(f"creative_telescoping({LONG!r}, 'k', ['Sn'])")
        prompt.expect(r"sage_redct: \d+ s, ")
        prompt.sendintr()
        prompt.expect(r"\r {20,}\r.*KeyboardInterrupt")
        prompt.sendline("print(summation('k', 'k', 0, 'n'))")
        prompt.expect_exact("n*(n + 1)/2")


def test_an_alarm_stops_a_sum_which_then_works():
    S = definite_sum("binomial(n, k)^3", ("k", 0, "n"))

    def ring_late(stage, _):
        if stage == "monomial Sn":
            alarm(0.001)
            while True:
                pass

    with pytest.raises(AlarmInterrupt):
        S.recurrence(progress=ring_late)
    assert S.recurrence()(4) == 346


def test_an_interruption_is_not_lost_in_an_error_of_flint():
    x, y = fmpz_mpoly_ctx.get(("v", 2), "lex").gens()
    p, rounds = (x + 2 * y + 77) ** 150 + 1, iter(range(10**4))
    try:
        with pytest.raises(AlarmInterrupt), public_call():
            alarm(0.02)
            for _ in rounds:
                exact_quotient(p, x + y + 3)
                checkpoint()
    finally:
        cancel_alarm()
    assert list(rounds)


def test_an_interruption_is_not_kept_alive():
    try:
        with public_call():
            signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt as interruption:
        holders = gc.get_referrers(interruption)
    assert [own for own in holders if isinstance(own, (Clock, dict))] == []


def test_a_timeout_needs_no_checkpoint_and_leaves_the_signals_as_they_were():
    before = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGVTALRM)
    with pytest.raises(LimitError, match=r"timeout of 0\.05 s"), public_call(timeout=0.05):
        for _ in range(10**10):
            pass
    assert (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGVTALRM)) == before
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)


def test_a_timeout_does_not_crash_sage_while_it_prints():
    x, trace = SR.var("x"), sys.gettrace()
    polynomial = sum(x**i / 7 for i in range(200))

    def text():
        return str(polynomial)

    for _ in range(3):
        with pytest.raises(LimitError, match="timeout"), public_call(timeout=0.05):
            while text():
                pass
    assert sys.gettrace() is trace


def test_a_timeout_carries_the_telescopers_so_far(monkeypatch):
    stages = []
    monkeypatch.setattr("sage_redct.runtime.budget.Clock.elapsed", lambda _: 1000 * ("monomial Dx" in stages))
    with pytest.raises(LimitError, match="monomial Dx") as caught:
        creative_telescoping(
            "legendre_P(k, x)*t^k", "k", ["Dx", "Dt"], timeout=10, progress=lambda stage, _: stages.append(stage)
        )
    assert caught.value.telescopers == [ore_operator("(2*x*t - t^2 - 1)*Dt + x - t")]


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("verify", []),
        ("expand", []),
        ("expression", []),
        ("denominator", []),
        ("at", [2]),
        ("series", [0, 1]),
        ("integer_poles", [0, "n"]),
    ],
)
def test_a_certificate_times_out_and_then_works(method, arguments):
    (G,), (fresh,) = (creative_telescoping(SHORT, "k").certificates for _ in range(2))
    with pytest.raises(LimitError, match="timeout"):
        getattr(G, method)(*arguments, timeout=1e-9)
    assert str(getattr(G, method)(*arguments)) == str(getattr(fresh, method)(*arguments))


def test_a_timeout_in_another_thread():
    with ThreadPoolExecutor() as pool, pytest.raises(LimitError, match="timeout"):
        pool.submit(creative_telescoping, SHORT, "k", timeout=1e-9).result()
