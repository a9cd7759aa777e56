# make install PREFIX=DIR    builds the libraries, and installs them with the header and the package files
# make header                writes include/labfmt.h again, with cbindgen
#
# TARGET is a Rust target to build for, such as x86_64-pc-windows-gnu. DESTDIR stages an install.

PREFIX ?= /usr/local
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
PROFILE ?= release

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SYSTEM := $(or $(TARGET),$(shell rustc -vV | sed -n 's/^host: //p'))
BUILT := $(CARGO_TARGET_DIR)/$(TARGET)/$(PROFILE:dev=debug)
ROOT := $(DESTDIR)$(PREFIX)

# SHARED is where the shared library goes, LINKED is the name that a linker looks for, and NEEDS is what
# a static link must add.
ifneq ($(findstring windows-gnu,$(SYSTEM)),)
    SOURCE := labfmt.dll
    SHARED := bin/labfmt.dll
    LINKED := liblabfmt.dll.a
    LINK := cp "$(BUILT)/$(LINKED)"
    NEEDS := -lkernel32 -lntdll -luserenv -lws2_32 -ldbghelp
else ifneq ($(findstring windows,$(SYSTEM)),)
    $(error with Microsoft's tools, run `cargo build --release` and take labfmt.dll and labfmt.dll.lib)
else ifneq ($(findstring apple,$(SYSTEM)),)
    SOURCE := liblabfmt.dylib
    SHARED := lib/liblabfmt.0.dylib
    LINKED := liblabfmt.dylib
    LINK := ln -sf liblabfmt.0.dylib
    NEEDS := -lm
else
    SOURCE := liblabfmt.so
    SHARED := lib/liblabfmt.so.0
    LINKED := liblabfmt.so
    LINK := ln -sf liblabfmt.so.0
    NEEDS := -lpthread -ldl -lm
endif

FILL := sed -e 's|@VERSION@|$(VERSION)|' -e 's|@SHARED@|$(SHARED)|' -e 's|@LINKED@|$(LINKED)|' -e 's|@NEEDS@|$(NEEDS)|'

.PHONY: all install header

all:
	$(CARGO) build --locked --profile $(PROFILE) --target-dir "$(CARGO_TARGET_DIR)" $(if $(TARGET),--target $(TARGET))

install: all
	install -d "$(ROOT)/include" "$(ROOT)/$(dir $(SHARED))" "$(ROOT)/lib/pkgconfig" "$(ROOT)/lib/cmake/labfmt"
	install -m 644 include/labfmt.h "$(ROOT)/include"
	install -m 644 "$(BUILT)/liblabfmt.a" "$(ROOT)/lib"
	install -m 755 "$(BUILT)/$(SOURCE)" "$(ROOT)/$(SHARED)"
	$(LINK) "$(ROOT)/lib/$(LINKED)"
	$(FILL) package/labfmt.pc.in >"$(ROOT)/lib/pkgconfig/labfmt.pc"
	$(FILL) package/labfmt-config.cmake.in >"$(ROOT)/lib/cmake/labfmt/labfmt-config.cmake"
	$(FILL) package/labfmt-config-version.cmake.in >"$(ROOT)/lib/cmake/labfmt/labfmt-config-version.cmake"

header:
	cbindgen --quiet --output include/labfmt.h
