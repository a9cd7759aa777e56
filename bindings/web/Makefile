# Builds dist/labfmt.html. It needs Node, and `rustup target add wasm32-unknown-unknown`.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
PAGE := dist/labfmt.html
TARGET := wasm32-unknown-unknown

# A relative path may be from where `make -C` was typed.
cargo := $(if $(findstring /,$(CARGO)),$(or $(wildcard $(CARGO)),$(wildcard $(PWD)/$(CARGO)),$(CARGO)),$(CARGO))

# Cargo knows when the module is out of date, so it is always asked.
.PHONY: page clean

page: node_modules/.package-lock.json
	$(cargo) build --locked --release --target $(TARGET) --target-dir "$(CARGO_TARGET_DIR)"
	node build.js "$(CARGO_TARGET_DIR)/$(TARGET)/release/labfmt_web.wasm" "$(PAGE)"

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

clean:
	rm -rf dist node_modules target test-results
