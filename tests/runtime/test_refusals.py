"""A refusal shows its message under a few lines, and the logger at DEBUG keeps all frames."""

import logging
import subprocess
import sys
import traceback

import pytest

from sage_redct import UndefinedSumError, summation


def refusal():
    with pytest.raises(UndefinedSumError) as caught:
        summation("1/(k - 5)", "k", 0, "n")
    return caught.value


def test_a_refusal_has_few_frames(caplog):
    caplog.set_level(logging.INFO, "sage_redct")
    assert len(traceback.extract_tb(refusal().__traceback__)) == 2


def test_the_logger_keeps_the_frames(caplog):
    with caplog.at_level(logging.DEBUG, "sage_redct"):
        error = refusal()
        assert len(traceback.extract_tb(error.__traceback__)) > 5 and not hasattr(error, "_render_traceback_")


def test_in_ipython():
    pytest.importorskip("IPython")
    program = (
        "from IPython import InteractiveShell; import logging; logging.getLogger('sage_redct').setLevel('INFO');"
        'InteractiveShell.instance().run_cell(\'import sage_redct; sage_redct.summation("1/k", "k", 0, 3)\')'
    )
    lines = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.strip().splitlines()
    assert len(lines) <= 5 and lines[-1].startswith("UndefinedSumError: ")
