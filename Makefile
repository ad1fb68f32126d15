PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test lint docs constraints

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	test -x $(BIN)/uv || $(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/ucap demo ucap-demo

test: install
	$(BIN)/pytest --numprocesses 2 --dist loadfile --durations 15

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint --processes 2 dbt/models

docs: install
	$(BIN)/python docs/generate.py

constraints:
	$(BIN)/uv export --quiet --extra dev --no-hashes --no-emit-project --no-header --no-annotate --output-file constraints.txt
