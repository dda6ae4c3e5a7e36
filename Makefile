# `make test` sets up what is missing and runs every test; `make lint` runs the linters.

.PHONY: test lint tools

test: tools
	cargo test --locked
	cargo test --locked --features highs

lint: tools
	cargo fmt --check
	shellcheck .ci/run scripts/*
	npm run --silent lint
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --all-targets --all-features -- -D warnings

tools:
	scripts/install-tools
