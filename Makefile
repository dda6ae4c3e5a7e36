# `make test` sets up what is missing and runs every test; `make lint` runs the linters;
# `make check-install` installs the last commit as a user would;
# `make check-compatibility` holds the public API against the last release.

.PHONY: test lint tools check-install check-compatibility

# The feature `highs` changes nothing for the other tests.
SOLVER_TESTS = solver:: auction:: lab:: clearing:: kit:: audit::

test: tools
	cargo test --locked
	cargo test --locked --features highs --lib --test it -- $(SOLVER_TESTS)
	scripts/python test

lint: tools
	cargo fmt --all --check
	git ls-files .ci/run fuzz/run scripts '*.sh' '*.sbatch' | xargs shellcheck
	npm --prefix tests run --silent lint
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --no-default-features -- -D warnings
	cargo clippy --locked --all-targets --all-features -- -D warnings
	cargo clippy --locked --package crossclear-python --no-default-features -- -D warnings
	scripts/python lint

tools:
	scripts/install-tools

check-install:
	CARGO_TARGET_DIR=target scripts/check-install --debug

check-compatibility:
	scripts/check-compatibility
