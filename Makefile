PYTHON ?= python3
CORES ?= all
PIP = .venv/bin/python -m pip install --quiet --disable-pip-version-check --no-deps

.PHONY: demo setup test test-slow lint benchmarks pins

demo: .venv/installed
	@.venv/bin/radiosel run --configfile config/config.yaml --cores $(CORES)

setup: .venv/installed-dev

test: setup
	@.venv/bin/python -m compileall -q src
	.venv/bin/pytest -n auto --dist loadfile -m "not slow and not system and not converters"

test-slow: setup
	@.venv/bin/python -m compileall -q src
	.venv/bin/pytest -n auto --dist loadfile -m "slow and not system"

lint: setup
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/snakefmt --check Snakefile workflow
	.venv/bin/snakemake --lint
	.venv/bin/snakemake --lint --configfile config/paper.yaml

benchmarks: setup
	.venv/bin/python -m benchmarks

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "radiosel needs Python 3.11 or later: make PYTHON=python3.11")'
	@echo Installing into .venv
	@test -x .venv/bin/python || $(PYTHON) -m venv .venv
	@$(PIP) -r envs/requirements.txt -e .
	@.venv/bin/python -m compileall -q src
	@touch $@

.venv/installed-dev: .venv/installed envs/requirements-dev.txt
	$(PIP) -r envs/requirements-dev.txt
	touch $@

# After editing the dependencies in pyproject.toml. Needs uv.
COMPILE = uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
pins:
	$(COMPILE) --extra dev -o envs/requirements-dev.txt
	$(COMPILE) -c envs/requirements-dev.txt > envs/requirements.txt
	sed '/- pip:/q' envs/radiosel.yaml > envs/radiosel.new
	sed 's/.*/      - "&"/' envs/requirements.txt >> envs/radiosel.new
	mv envs/radiosel.new envs/radiosel.yaml
