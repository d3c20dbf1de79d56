PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test slow lint docs gallery browser bench installs

run: .venv/installed
	$(BIN)/thrustarc solve jupiter --out out

test: lint
	$(BIN)/pytest -q -n 2 -m "not slow"

slow: .venv/installed-dev
	$(BIN)/pytest -q -n 2 -m slow

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-docs
	$(BIN)/mkdocs build --strict

gallery: .venv/installed-dev
	$(BIN)/python docs/hooks/gallery.py

browser: .venv/installed-browser
	$(BIN)/pytest -q tests/browser/check_views.py

installs:
	PYTHON=$(PYTHON) .ci/installs

bench: .venv/installed .venv-bench/installed
	$(BIN)/python benchmarks/speed.py .venv-bench/bin/python

.venv-bench/installed:
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install --quiet asset-asrl==0.5.1 yapss==0.2.3 fcmaes==2.1.0
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

.venv/installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@

.venv/installed-browser: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[browser]"
	touch $@
