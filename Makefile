# `make test` installs what it lacks (through apt, on Debian and Ubuntu) and runs every check.

FULL := --features ateam-cli/highs
VENV := target/lint-tools

.PHONY: test lint install test-install bench build-tools test-tools

test: lint test-tools
	cargo test --release --workspace $(FULL)
	cargo test --release
	cargo test --release --test cli -- --ignored
	$(MAKE) test-install

lint: build-tools $(VENV)/ready
	cargo fmt --all --check
	cargo clippy --release --workspace --all-targets $(FULL) -- -D warnings
	cargo clippy --release --all-targets -- -D warnings
	$(VENV)/bin/ruff check bench
	$(VENV)/bin/ruff format --check bench
	$(VENV)/bin/mypy --config-file bench/pyproject.toml bench

install: build-tools
	cargo install --locked --path cli --features highs

test-install:
	.ci/test-install

bench: build-tools
	@test -n "$(DATA)" || { echo "usage: make bench DATA=FOLDER [SUITES='...']"; exit 2; }
	cargo build --release -p ateam-cli --features highs
	python3 bench/run.py "$(DATA)" $(SUITES)

build-tools:
	.ci/need cmake=cmake c++=g++ libclang=libclang-dev

test-tools:
	.ci/need git=git openssl=openssl nats-server=nats-server chromium=chromium chromedriver=chromium-driver

$(VENV)/ready:
	.ci/need python3=python3 ensurepip=python3-venv
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet 'ruff==0.17.8' 'mypy==2.5.0'
	touch $@
