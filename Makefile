# `make test` runs the lint and every test of behaviour. `make test-release` checks packaging.
# Both install what they lack (through apt, on Debian and Ubuntu).
# The checks share the dev profile, which is optimised, and one target folder, so HiGHS is built once.

FULL := --workspace --features ateam-cli/highs
VENV := target/python-tools
COMMA := ,
PORTABLE := $(if $(filter Linux,$(shell uname)),--zig --compatibility manylinux_2_28)
# maturin looks for its helpers on the path.
export PATH := $(CURDIR)/$(VENV)/bin:$(CURDIR)/target/tools/bin:$(PATH)

.PHONY: test test-release check lint test-python install wheel bench build-tools test-tools

# Each crate is built once here, so an incremental cache would only cost time and space.
test test-release: export CARGO_INCREMENTAL = 0
test: lint test-tools
	cargo test $(FULL)
	$(MAKE) test-python

test-release: build-tools test-tools $(VENV)/ready
	cargo clippy --all-targets -- -D warnings
	cargo test --lib --tests --workspace --exclude ateam --exclude ateam-cli --exclude ateam-highs --exclude ateam-python
	CARGO_PROFILE_DEV_OPT_LEVEL=0 cargo test --test cli -- --include-ignored docs:: a_new_agent
	.ci/test-wheel
	.ci/test-install
	.ci/check-windows
	python/notices.py --check

# Leaves out the end-to-end tests, which need a broker and a browser.
check: lint
	cargo test $(FULL) --lib --test team --test formats --test brute_force

lint: build-tools $(VENV)/ready
	cargo fmt --all --check
	cargo clippy $(FULL) --all-targets -- -D warnings
	ruff check bench python
	ruff format --check bench python
	ruff check --config bench/pyproject.toml cli/tests/written
	mypy --config-file bench/pyproject.toml bench python/notices.py
	mypy --config-file python/pyproject.toml python/src python/examples
	.ci/count-packages

test-python: build-tools $(VENV)/ready
	.ci/test-python

install: build-tools
	cargo install --locked --path cli --features highs

# On Linux, zig compiles against an old C library, so that the wheel runs on older systems too.
wheel: build-tools $(VENV)/ready
	$(if $(PORTABLE),pip install --quiet 'ziglang>=0.13$(COMMA)<0.16')
	maturin build --release --locked --manifest-path python/Cargo.toml --out target/wheels $(PORTABLE)

bench: build-tools
	@test -n "$(DATA)" || { echo "usage: make bench DATA=FOLDER [SUITES='...']"; exit 2; }
	cargo build --release -p ateam-cli --features highs
	python3 bench/run.py "$(DATA)" $(SUITES)

build-tools:
	.ci/need cmake=cmake c++=g++ libclang=libclang-dev

test-tools:
	.ci/need git=git locales=locales openssl=openssl nats-server=nats-server chromium=chromium chromedriver=chromium-driver
	command -v veripb || cargo install --quiet --locked --root target/tools --version 3.0.2 veripb

$(VENV)/ready:
	.ci/need python3=python3 ensurepip=python3-venv
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet 'ruff==0.17.8' 'mypy==2.5.0' 'maturin[patchelf]>=1.9.4,<2' numpy
	touch $@
