"""Saved results open whole: from the files of every format, in another process, and as plain data."""

import copy
import io
import json
import pickle
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from sage.all import QQ, ZZ, dumps, function, latex, load, loads, save
from saved_examples import DATA, EXAMPLES, FIRST_FORMAT, k, n, x

from sage_redct import (
    InputError,
    UnsupportedError,
    creative_telescoping,
    definite_sum,
    dfinite_function,
    extend,
    ore_operator,
    summation,
    telescoping_algebra,
)
from sage_redct.arithmetic.linear.dags import Combination
from sage_redct.saving import FORMAT_VERSION, as_data, decoding, restore


class PlainUnpickler(pickle.Unpickler):
    """Gives the document in a stream that names nothing but the loader."""

    def find_class(self, module, name):
        assert (module, name) == ("sage_redct.saving", "restore")
        return lambda data: data


def document(stream):
    return PlainUnpickler(io.BytesIO(stream)).load()


def kinds_in(data):
    inner = data.values() if isinstance(data, dict) else data if isinstance(data, list) else []
    return ({data["kind"]} if isinstance(data, dict) and "kind" in data else set()).union(*map(kinds_in, inner))


@pytest.mark.parametrize(
    ("name", "version"), [(name, i) for name in EXAMPLES for i in range(FIRST_FORMAT[name], FORMAT_VERSION + 1)]
)
def test_a_file_of_each_format_opens(name, version):
    EXAMPLES[name][1](load(str(DATA / f"saved_format_{version}" / f"{name}.sobj")))


def test_the_files_and_the_manual_cover_every_kind():
    files = (DATA / f"saved_format_{FORMAT_VERSION}").iterdir()
    assert kinds_in([document(zlib.decompress(path.read_bytes())) for path in files]) == set(decoding._KINDS)
    manual = (Path(__file__).parents[2] / "docs" / "saving.rst").read_text(encoding="utf-8")
    assert [kind for kind in decoding._KINDS if f"``{kind}``" not in manual] == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_new_result_is_plain_data_and_comes_back_alike(name):
    make, check = EXAMPLES[name]
    result = make()
    data = document(pickle.dumps(result))
    assert json.loads(json.dumps(data)) == data and data["format"] == FORMAT_VERSION
    loaded = restore(data)
    check(loaded)
    assert (str(loaded), latex(loaded)) == (str(result), latex(result))
    assert str(copy.deepcopy(loaded)) == str(result)


def test_another_process_needs_no_import_and_no_definition(tmp_path):
    save(
        [EXAMPLES[name][0]() for name in ("own_function", "telescopers", "sum_with_absolute_value")],
        str(tmp_path / "results"),
    )
    program = (
        "import sys; from sage.all import load; rec, result, S = load(sys.argv[1]);"
        "print(rec(5).subs(a=2), [G.verify() for G in result.certificates], S.recurrence()(3).subs(x=-2))"
    )
    run = subprocess.run([sys.executable, "-c", program, tmp_path / "results.sobj"], capture_output=True, text=True)
    assert run.stdout.strip() == "164 [True, True] 12", run.stderr


def test_another_process_shows_each_file_alike():
    paths = [
        str(DATA / f"saved_format_{FORMAT_VERSION}" / f"{name}.sobj") for name in EXAMPLES if FIRST_FORMAT[name] > 1
    ]
    program = "import sys; from sage.all import latex, load; print([str(latex(load(path))) for path in sys.argv[1:]])"
    run = subprocess.run([sys.executable, "-c", program, *paths], capture_output=True, text=True)
    assert run.stdout.strip() == str([str(latex(load(path))) for path in paths]), run.stderr


def test_a_dag_deeper_than_the_recursion_limit():
    (G,) = creative_telescoping("binomial(n, k)^2", "k").certificates
    one = G._summand.module.field.one.numerator
    for _ in range(5 * sys.getrecursionlimit()):
        G._root = Combination([((one, one), G._root)])
    loaded = loads(dumps(G))
    assert repr(loaded) == repr(G) and loaded.verify()


def test_a_damaged_certificate_fails_its_check():
    data = as_data(creative_telescoping("binomial(n, k)^2", "k").certificates[0])
    data["value"]["family"]["telescopers"][0][0][1][0] = [[7, 0, 0]]
    assert not restore(data).verify()


def test_a_result_keeps_the_function_of_which_it_is_true():
    c = dfinite_function("c", ["n"], ["Sn^2 - Sn - 1"], initial_values=[0, 1])
    S = definite_sum(c(k), (k, 0, n))
    rec = S.recurrence(n)
    c = dfinite_function("c", ["n"], ["Sn - 2"], initial_values=[1])
    with pytest.warns(UserWarning, match="the saved c is now c_2"):
        loaded = loads(dumps(rec))
    assert (loaded(6), c(6)) == (20, 64) and "c_2(" in str(loaded.rhs)
    assert S.recurrence(n)(6) == loads(dumps(S)).recurrence(n)(6) == 127


def test_a_function_in_the_initial_values_of_another_is_saved_first():
    inner = dfinite_function("inner", ["x"], ["Dx^2 - x^3"])
    outer = dfinite_function("outer", ["n"], ["Sn^2 - n*Sn - 1"], initial_values=[inner(1), 1])
    assert [own["name"] for own in as_data(definite_sum(outer(k), (k, 0, n)))["functions"]] == ["inner", "outer"]


def test_expressions_that_are_no_input():
    f = function("f")
    values = [f(x + 1, n).diff(x, 2) * x, n != 2 * x, ZZ(7) ** 20000]
    assert list(map(str, restore(as_data(values)))) == list(map(str, values))
    assert loads(dumps(summation(k, k, 1, 10))).expression == 55


def test_operators_of_ore_algebra_keep_their_algebra():
    OreAlgebra = pytest.importorskip("ore_algebra").OreAlgebra
    tower, ring = QQ["a", "b"].fraction_field()["n"], ZZ["n"]
    shift = extend(OreAlgebra(ring, ("E", {ring.gen(): ring.gen() + 1}, {})).gen())
    operators = [
        telescoping_algebra(tower, "Sn")("Sn^2/3") - 1 / tower("a*n + b"),
        telescoping_algebra(ZZ["x", "n"], "Dx", "Sn")("x*Dx*Sn - n"),
        shift - ring.gen(),
    ]
    for L in operators:
        loaded = loads(dumps(L))
        assert (str(loaded), loaded.base_ring(), type(loaded)) == (str(L), L.base_ring(), type(L))
    assert [loads(dumps(L)) == L for L in operators[:2]] == [True, True]


def test_a_closed_form_of_format_1_has_no_value_outside_its_range():
    form = load(str(DATA / "saved_format_1" / "closed_form.sobj"))
    assert (form(10), (2 * form)(10), form.sum) == (89, 178, None)
    with pytest.raises(UnsupportedError, match="saved without its sum"):
        form(-3)


def damaged_copies(data):
    """The document with each entry in turn replaced by values of other types."""
    items = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else []
    for key, value in list(items)[:8]:
        for other in [None, "?", [], *damaged_copies(value)]:
            changed = copy.copy(data)
            changed[key] = other
            yield changed


@pytest.mark.parametrize("name", ["closed_form", "open_sum", "operator", "refutation", "expansion"])
def test_a_damaged_record_gives_an_error_of_ours(name):
    refused = 0
    for data in damaged_copies(as_data(EXAMPLES[name][0]())):
        try:
            repr(restore(data))
        except (InputError, UnsupportedError):
            refused += 1
    assert refused > 10


def test_what_cannot_be_read_says_why():
    data = as_data(ore_operator("Sn"))
    with pytest.raises(UnsupportedError, match="upgrade sage_redct"):
        restore({**data, "format": FORMAT_VERSION + 1})
    with pytest.raises(InputError, match="no format version"):
        restore([])
    with pytest.raises(InputError, match="damaged"):
        restore({**data, "value": {"kind": "operator"}})
    with pytest.raises(InputError, match="no result"):
        as_data(object())
