# `make` builds; `make demo` and `make test` first install what they lack. `make help` lists the rest.

BUILD ?= build
VERSION := $(shell sed -n 's/^\#define SADDLE_VERSION "\(.*\)"/\1/p' solver/saddle.h)
JOBS ?= $(shell nproc)
SUBMAKE = $(MAKE) --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS))

.PHONY: all help demo clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/saddled $(BUILD)/saddle $(BUILD)/saddle-ampl $(BUILD)/libsaddle.a $(BUILD)/libsaddle.so ## the programs and the library

demo: ## start a daemon on a scratch directory and solve a generated model
	@deploy/install-dependencies build
	@$(SUBMAKE) -s all
	@SADDLE_BUILD=$(BUILD) deploy/demo

clean: ## remove all that was built
	rm -rf $(BUILD)

help:
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1\t\2/p' Makefile mk/*.mk | expand -t 18

include mk/build.mk
include mk/test.mk
include mk/compatibility.mk
include mk/install.mk
