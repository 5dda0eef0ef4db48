PYTHON ?= python3
BIN := .venv/bin
VENV := .venv/pyvenv.cfg
# $(READY)-site records that pyproject.toml's extra `site` is installed, and so on.
# $(READY) alone records that all of them are.
READY := .venv/.ready
PINS := scripts/pins.txt
INSTALL := $(BIN)/python -m pip install --quiet --constraint $(PINS)
# The two kernels fill two cores, so their own threads would only compete.
NBVAL := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadscope --nbval --nbval-current-env
SOURCES := _config.yml _toc.yml book cascadebook scripts
export PATH := $(CURDIR)/$(BIN):$(PATH)
# With it set, the notebooks of `make lab` would show no figures.
unexport MPLBACKEND

.PHONY: book preview pdf validate test lab refresh bench wheel oldest pins always
# Two installs into one environment must not run at once.
.NOTPARALLEL:

# Jupyter Book 2 would exit 0 here having built nothing, hence the check for a page.
book: $(READY)-site
	rm -rf _build
	$(BIN)/jupyter-book build . -W --keep-going -n --all
	test -s _build/html/book/01_cascade.html

preview:
	PREVIEW=1 $(MAKE) book

# The PDF is printed from the pages, which are built first if they are missing or out of date.
pdf: $(READY)-pdf
	test -z "$$(find $(SOURCES) -type f -not -name '*.pyc' -newer _build/html/index.html 2>&1)" \
		|| $(MAKE) book
	$(BIN)/python scripts/print_book.py

validate: $(READY)-validate
	$(NBVAL) $(or $(CHAPTERS),book)

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 2
	$(NBVAL) book

lab: $(READY)-book
	$(BIN)/jupyter lab book

refresh: $(READY)-site
	$(BIN)/python scripts/refresh.py $(CHAPTERS)

bench: $(READY)
	$(BIN)/python benchmarks/run.py $(SECTIONS)

wheel: $(READY)
	bash scripts/check_install.sh wheel

oldest: $(VENV)
	$(INSTALL) uv
	bash scripts/check_install.sh oldest

# This installs uv alone, since the old pins may no longer fit pyproject.toml.
pins: $(VENV)
	$(INSTALL) uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make pins" --extra dev pyproject.toml --output-file $(PINS)

# Python's version is checked before anything else. The file changes only if .venv is made anew.
$(VENV): always
	@bash scripts/make_venv.sh "$(PYTHON)"

$(READY)-%: $(VENV) $(PINS) pyproject.toml
	$(INSTALL) --editable ".[$*]"
	touch $@

$(READY): $(READY)-dev
	touch $@ $@-book $@-site $@-pdf $@-validate
