# `make demo` and `make test` set up all they need, in .venv.
PYTHON ?= python3
BIN := .venv/bin
FOLDERS := cli core crosscheck formats generators oracles reports running viewer
NODE_BIN := node_modules/.bin

.PHONY: demo test test-slow lint lint-script format clean

demo: .venv/.base
	$(BIN)/bigraded betti examples/annulus.txt
	$(BIN)/bigraded check examples/annulus.txt

test: .venv/.test
	$(BIN)/pytest -q -n 2 -m 'not slow'

# The kernels' tests run twice more: as plain Python, and with bounds checks by numba's documented features alone.
test-slow: .venv/.test
	$(BIN)/pytest -q -n 2 -m slow
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest -q -n 2 -m kernels
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -q -n 2 -m kernels

# mypy and import-linter cannot follow setuptools' package-dir, so they get the installed layout as links.
lint: .venv/.dev lint-script
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/layout && mkdir -p build/layout/bigraded
	cd build/layout/bigraded && ln -s ../../../api/*.py ../../../api/py.typed $(FOLDERS:%=../../../%) .
	cd build/layout && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache -p bigraded
	cd build/layout && ../../$(BIN)/lint-imports --no-cache --no-logo ../../pyproject.toml

# The viewer's script and style sheet. Only these checks need Node.js.
lint-script: viewer/node_modules/.installed
	cd viewer && $(NODE_BIN)/biome ci --error-on-warnings --colors=off
	cd viewer && $(NODE_BIN)/tsc --project .

format: .venv/.dev viewer/node_modules/.installed
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	cd viewer && $(NODE_BIN)/biome check --write

clean:
	rm -rf .venv build dist *.egg-info viewer/node_modules

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q api $(FOLDERS)
	touch $@

.venv/.test .venv/.dev: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@ .venv/.base .venv/.test

viewer/node_modules/.installed: viewer/package.json viewer/package-lock.json
	cd viewer && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
	touch $@
