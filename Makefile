# `make test` installs what it lacks (through apt, on Debian and Ubuntu) and runs every check.
# The checks share the dev profile, which is optimised, and one target folder, so HiGHS is built once.

FULL := --workspace --features ateam-cli/highs
VENV := target/python-tools
# maturin looks for its helpers on the path.
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)

.PHONY: test check lint test-python test-install test-release install wheel bench build-tools test-tools

# Each crate is built once here, so an incremental cache would only cost time and space.
test: export CARGO_INCREMENTAL = 0
test: lint test-tools
	cargo test $(FULL)
	cargo test
	cargo test --test cli -- --ignored
	$(MAKE) test-python test-install test-release

# Leaves out the end-to-end tests, which need a broker and a browser.
check: lint
	cargo test $(FULL) --lib --test team --test formats --test brute_force

lint: build-tools $(VENV)/ready
	cargo fmt --all --check
	cargo clippy $(FULL) --all-targets -- -D warnings
	cargo clippy --all-targets -- -D warnings
	ruff check bench python
	ruff format --check bench python
	ruff check --config bench/pyproject.toml cli/tests/written
	mypy --config-file bench/pyproject.toml bench
	mypy --config-file python/pyproject.toml python/src python/examples
	.ci/count-packages

test-python: build-tools $(VENV)/ready
	.ci/test-python

test-install:
	.ci/test-install

test-release:
	.ci/test-release

install: build-tools
	cargo install --locked --path cli --features highs

wheel: build-tools $(VENV)/ready
	maturin build --release --locked --manifest-path python/Cargo.toml --out target/wheels

bench: build-tools
	@test -n "$(DATA)" || { echo "usage: make bench DATA=FOLDER [SUITES='...']"; exit 2; }
	cargo build --release -p ateam-cli --features highs
	python3 bench/run.py "$(DATA)" $(SUITES)

build-tools:
	.ci/need cmake=cmake c++=g++ libclang=libclang-dev

test-tools:
	.ci/need git=git locales=locales openssl=openssl nats-server=nats-server chromium=chromium chromedriver=chromium-driver

$(VENV)/ready:
	.ci/need python3=python3 ensurepip=python3-venv
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet 'ruff==0.17.8' 'mypy==2.5.0' 'maturin[patchelf]>=1.9.4,<2' numpy
	touch $@
