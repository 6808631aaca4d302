# `make test` runs the lint and every test of behaviour. `make test-release` checks the other builds and the packages.
# Both install what they lack (through apt, on Debian and Ubuntu), and print the time of each step.
#
# Cargo builds a crate again whenever one below it has other features. So each step that can takes the whole
# workspace, whose features are then the same, and picks its targets by name.

FULL := --workspace --features ateam-cli/highs
VENV := target/environment
STEP := @.ci/step
COMMA := ,
# The tests' proofs are small, so the checker's build matters more than its speed.
LIGHTLY := CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_OPT_LEVEL=1
PORTABLE := $(if $(filter Linux,$(shell uname)),--zig --compatibility manylinux_2_28)
# maturin looks for its helpers on the path.
export PATH := $(CURDIR)/$(VENV)/bin:$(CURDIR)/target/tools/bin:$(PATH)

.PHONY: test test-release check lint test-python install wheel bench build-tools test-tools

# Each crate is built once here, so an incremental cache would only cost time and space.
test test-release: export CARGO_INCREMENTAL = 0
test test-release check lint test-python: export CMAKE_TOOLCHAIN_FILE = $(CURDIR)/.ci/quick-highs.cmake
test: lint test-tools
	$(STEP) "build of the tests" cargo test $(FULL) --no-run
	$(STEP) "Rust tests" cargo test $(FULL)
	$(MAKE) test-python

test-release: build-tools test-tools $(VENV)/ready
	$(STEP) "clippy without HiGHS" cargo clippy --workspace --all-targets -- -D warnings
	$(STEP) "clippy of the bare command" cargo clippy -p ateam --no-default-features --features command -- -D warnings
	$(STEP) "enumeration without HiGHS" cargo test --workspace --test brute_force --test questions --test enumeration
	$(STEP) "the command without HiGHS" cargo test --workspace --test cli -- docs:: conformance::
	$(STEP) "installation" .ci/test-install
	$(STEP) "crates from new-agent" .ci/test-templates
	$(STEP) "type check for Windows" .ci/check-windows
	$(STEP) "licences" python/notices.py --check

# Leaves out the end-to-end tests, which need a broker and a browser.
check: lint
	cargo test $(FULL) --lib --test team --test formats --test brute_force --test enumeration --test knapsack

lint: build-tools $(VENV)/ready
	cargo fmt --all --check
	ruff check bench python
	ruff format --check bench python
	ruff check --config bench/pyproject.toml cli/tests/written
	$(STEP) "mypy of the scripts" mypy --config-file bench/pyproject.toml bench python/notices.py
	$(STEP) "mypy of the package" mypy --config-file python/pyproject.toml python/src python/examples
	$(STEP) "clippy, with the build of HiGHS" cargo clippy $(FULL) --all-targets -- -D warnings

test-python: build-tools test-tools $(VENV)/ready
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
	$(STEP) "build tools" .ci/need cmake=cmake c++=g++ libclang=libclang-dev

test-tools:
	$(STEP) "test tools" .ci/need git=git locales=locales openssl=openssl nats-server=nats-server chromium=chromium chromedriver=chromium-driver
	$(STEP) "VeriPB" sh -c 'command -v veripb || $(LIGHTLY) cargo install --quiet --locked --root target/tools --version 3.0.2 veripb'

$(VENV)/ready:
	$(STEP) "Python environment" .ci/make-environment $(VENV)
	touch $@
