PYTHON ?= python3
BIN := .venv/bin
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: install demo test test-models test-slow test-faults test-soak test-cluster lint docs constraints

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

# dbt's unit tests. With SELECT=acl, only those of that model and of the models before it.
test-models: install
	$(BIN)/ucap dbt --empty -- build --select +$(or $(SELECT),test_type:unit) --exclude-resource-type test --warn-error

test-slow: install
	$(BIN)/pytest -m 'slow and not faults' --numprocesses 2 --dist loadfile --durations 15

test-faults: install
	$(BIN)/pytest -m faults --numprocesses 2 --dist loadfile --durations 15

test-soak: install
	$(BIN)/pytest -m soak --capture no

test-cluster: .venv/cluster
	ls /usr/lib/postgresql/*/bin/initdb /usr/bin/redis-server >/dev/null 2>&1 || \
		{ $(SUDO) apt-get update -qq && $(SUDO) apt-get install -y -qq --no-install-recommends postgresql redis-server; }
	$(BIN)/pytest -m cluster --durations 15

.venv/cluster: .venv/installed
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --constraint constraints.txt --editable '.[dev,cluster]'
	touch $@

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/sqlfluff lint --processes 2 dbt/models

docs: install
	$(BIN)/python docs/generate.py

constraints:
	$(BIN)/uv export --quiet --extra dev --extra cluster --no-hashes --no-emit-project --no-header --no-annotate --output-file constraints.txt
