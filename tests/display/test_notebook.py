"""The example notebook runs on Sage's kernel, and shows what it has stored."""

import os
import signal
from pathlib import Path

import pytest
from cysignals.pysignals import changesignal

ROOT = Path(__file__).resolve().parents[2]


def texts(cell):
    shown = (output.get("text") or output.data["text/plain"] for output in cell.get("outputs", []))
    return [text for text in shown if text]


@pytest.fixture(autouse=True)
def _restore_interruption():
    """nbclient leaves Python's default handler of SIGINT, under which Sage's alarm would stop the whole run."""
    with changesignal(signal.SIGINT, signal.getsignal(signal.SIGINT)):
        yield


def test_the_example_notebook(monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    if "sagemath" not in pytest.importorskip("jupyter_client.kernelspec").find_kernel_specs():
        pytest.skip("this Sage has no Jupyter kernel")
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    stored, notebook = (nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4) for _ in range(2))
    notebook.cells.append(nbformat.v4.new_code_cell("%display plain\nrec"))
    nbclient.NotebookClient(notebook, timeout=300).execute()
    *cells, plain = notebook.cells
    assert list(map(texts, cells)) == list(map(texts, stored.cells))

    def outputs(ending):
        return next(cell.outputs for cell in cells if cell.source.endswith(ending))

    series, expansion, integral, q_sum = "0, oo)", "digits=20)", "x, 0, 1)", "x^k, k, 0, n)"
    for ending in ("\nrec", "\nresult", "\nG", ".operator", ".equations(['Dx'])", series, expansion, integral, q_sum):
        assert outputs(ending)[0].data["text/latex"].startswith("$\\displaystyle ")
    assert set(plain.outputs[0].data) == {"text/plain"}
    assert "image/png" in outputs(".plot(n)")[0].data
    assert outputs("error.telescopers)")[0].data == {"text/plain": ""}  # the progress line, cleared
