# By default everything runs in .venv, which is built on first use. `make SAGE=sage ...` uses your own Sage.
PYTHON ?= python3
JOBS ?= 2

ifdef SAGE
READY := own-sage
RUN := $(SAGE) -python
DOCTESTER := $(SAGE) -t
else
READY := .venv/installed
RUN := .venv/bin/python
DOCTESTER := .venv/bin/python -m sage.doctest
export PATH := $(CURDIR)/.venv/bin:$(PATH)
endif
export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))

DOCTESTED ?= sage_redct README.rst $(wildcard doctests/*.rst docs/*.rst)

# $(call has,module) succeeds if the module is installed; $(call need,module,requirement) installs it if not.
has = $(RUN) -c 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("$(1)"))'
need = $(call has,$(1)) || $(RUN) -m pip install $(2)

.PHONY: demo notebook test pytest doctest lint doc bench clean own-sage

demo: $(READY)
	@$(RUN) docs/demo.py

notebook: $(READY)
	@$(call need,jupyterlab,jupyterlab)
	$(RUN) -m jupyterlab $(JUPYTER_OPTIONS) docs/example.ipynb

test: pytest doctest

pytest: $(READY)
	@$(call need,pytest,pytest)
	$(RUN) -m pytest -q $$($(call has,xdist) && echo --numprocesses=$(JOBS))

doctest: $(READY)
	$(DOCTESTER) -p $(JOBS) --long --force-lib --only-errors \
		--optional=sage$$($(call has,ore_algebra) && echo ,ore_algebra) $(DOCTESTED)

lint: $(READY)
	@$(call need,ruff,ruff)
	@$(call need,mypy,mypy)
	@$(call need,importlinter,import-linter)
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy sage_redct
	$(RUN) -c 'from importlinter.cli import lint_imports_command as lint; lint()' --no-cache

doc: $(READY)
	@$(call need,sphinx,sphinx)
	$(RUN) -m sphinx -W --keep-going -b html docs docs/_build/html

bench: $(READY)
	$(RUN) benchmarks/run.py
	$(RUN) benchmarks/series_values.py
	$(RUN) benchmarks/series_digits.py
	$(RUN) benchmarks/asymptotic_constants.py
	$(RUN) benchmarks/integral_telescopers.py
	$(RUN) benchmarks/q_sums.py
	$(RUN) benchmarks/answered.py

clean:
	rm -rf .venv build dist docs/_build *.egg-info .mypy_cache .ruff_cache .pytest_cache

.venv/installed: setup.py
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --prefer-binary --editable '.[passagemath,test,lint,doc]'
	touch $@

own-sage:
	@$(RUN) -c 'import importlib.metadata as m, sys; sys.exit(not m.version("python-flint").startswith("0.9."))' 2>/dev/null \
		|| $(RUN) -m pip install 'python-flint>=0.9,<0.10'
