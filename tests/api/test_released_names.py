"""What a program written against a release may import."""

import subprocess
import sys

import sage.all

import sage_redct

RELEASED = """
    budget.Limits interface.certificate.Certificate interface.cyclic_form.CyclicForm interface.laurent.LaurentExpansion
    interface.telescopers.TelescopingResult operators.adjoint.Adjoint operators.adjoint.LagrangeMethods
    operators.operator.Operator sums.closed_form.ClosedForm sums.definite_sum.DefiniteSum sums.equations.Equation
    sums.equations.Equations sums.front_door.OpenSum sums.recurrence.Recurrence sums.verdict.Verdict
"""


def test_the_released_paths_give_the_public_classes():
    lines = []
    for path in RELEASED.split():
        module, _, name = path.rpartition(".")
        lines += [f"from sage_redct.{module} import {name}", f"import sage_redct.{module}"]
        lines.append(f"assert {name} is sage_redct.{path} is sage_redct.{name} and {name!r} in sage_redct.__all__")
    lines.append("from sage_redct.saving import as_data, restore")
    subprocess.run([sys.executable, "-c", "\n".join(lines)], check=True)


def test_a_star_import_replaces_only_the_sequences_that_it_extends():
    assert {name for name in sage_redct.__all__ if hasattr(sage.all, name)} <= {
        "catalan_number",
        "fibonacci",
        "q_binomial",
    }
