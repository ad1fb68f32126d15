PYTHON ?= python3
BIN := .venv/bin
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: install demo test test-models test-slow test-faults test-soak test-cluster test-lowest lint docs constraints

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

# The lowest version of each dependency that pyproject.toml allows, in an environment of its own.
LOWEST := .venv/lowest
LOWEST_TESTS := tests/cli/test_odd_places.py tests/intake/test_intake_files.py tests/intake/test_workbook_tabs.py \
	tests/market/test_clearing.py tests/operations/test_delivery.py tests/warehouse/test_excel.py

test-lowest: install
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --editable '.[cluster]'
	$(BIN)/uv pip install --quiet --python $(LOWEST) pytest hypothesis
	$(LOWEST)/bin/pytest $(LOWEST_TESTS)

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
