PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
SOURCES := golden analysis rtl toolchain boards sim lesson cli

.PHONY: help demo test sweep lint bitstreams bitstream bench lesson site site-test clean

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-11s %s\n", $$1, $$2}' Makefile

demo: .venv/fpga.installed ## simulate two CRCs on a real file and build two bitstreams
	$(BIN)/python examples/demo.py

test: .venv/dev.installed ## run the tests on every core of this machine
	$(BIN)/pytest -n auto --dist worksteal

sweep: .venv/dev.installed ## run the long sweeps that `make test` leaves out, or those in ONLY=PATHS
	$(BIN)/pytest -n auto --dist worksteal -m sweep $(ONLY)

lint: .venv/dev.installed build/typing/hashfab ## run ruff, mypy, and the import and layout rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPYPATH=build/typing $(BIN)/mypy $(SOURCES:%=-p hashfab.%) -p bench -p web
	PYTHONPATH=build/typing $(BIN)/lint-imports --no-cache
	$(BIN)/python tests/check_layout.py $(SOURCES) bench web examples

bitstreams: .venv/fpga.installed ## build every board
	$(BIN)/hashfab board build --all

bitstream: .venv/fpga.installed ## build one board: make bitstream BOARD=icebreaker
	$(if $(BOARD),,$(error name a board, as in `make bitstream BOARD=icebreaker`))
	$(BIN)/hashfab board build $(BOARD)

bench: .venv/bench.installed ## measure every core beside its peers, and redraw the figures
	$(BIN)/python -m bench

lesson: .venv/fpga.installed ## write the lesson to build/lesson.html
	$(BIN)/hashfab lesson -o build/lesson.html

site: .venv/site.installed ## build the manual and the generator page in build/site; needs npm
	$(BIN)/python -m web

site-test: site .venv/dev.installed ## drive the built site in Chromium
	$(BIN)/pytest -m site tests/web

clean: ## remove build/
	rm -rf build

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
	  { echo 'hashfab needs Python 3.11 or later: try `make PYTHON=python3.11 ...`' >&2; exit 2; }
	$(PYTHON) -m venv .venv

.venv/%.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[$*]'
	@touch $@

# The static checkers cannot follow an editable install of mapped folders, so give them links.
build/typing/hashfab: Makefile
	rm -rf $@ && mkdir -p $@
	for folder in $(SOURCES); do ln -s ../../../$$folder $@/$$folder; done
