"""The package without ore_algebra."""

import subprocess
import sys

PROGRAM = """
import sys
sys.modules["ore_algebra"] = None  # makes its import fail, whether it is installed or not
from sage_redct import *
(T,) = creative_telescoping(annihilator("binomial(n, k)", ["Sk", "Sn"]), "k").telescopers
print(T, T.canonical_form(1))
for call in (T.to_ore_algebra, lambda: extend(T), lambda: telescoping_algebra(None, "Sn")):
    try:
        call()
    except UnsupportedError as error:
        print(error)
"""


def test_calls_that_need_it_say_how_to_get_it():
    output = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=True).stdout
    result, *errors = output.splitlines()
    assert result == "Sn - 2 0"
    assert len(errors) == 3
    assert all("github.com/mkauers/ore_algebra" in error for error in errors)
