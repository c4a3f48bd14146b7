# Tests, linters and benchmarks. Each sanitizer has a build of its own under $(BUILD).

VENV ?= $(BUILD)/venv
PYTHON := $(VENV)/bin/python
# Modules are compiled when first imported, which most of those installed never are.
export PYTHONPYCACHEPREFIX := $(abspath $(VENV))/pycache
unexport PYTHONDONTWRITEBYTECODE
ASAN := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# A sanitizer's report needs only line numbers, and full debugging data is slow to compile.
SANITIZED_CFLAGS := -O1 -g1
# Tests run on every core, so a thread that spins while it waits takes time from another test.
PARALLEL_PYTEST = OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 $(PYTHON) -m pytest -n $(JOBS)
FUZZ_SECONDS ?= 600
UNIT_TESTS := $(basename $(notdir $(wildcard tests/unit/test_*.c)))
FUZZ_TARGETS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
C_FILES = $(shell find solver proto engine server client/cli client/ampl client/mpi tests -name '*.[ch]')
SHELL_FILES := .ci/run mk/embed deploy/demo deploy/install-dependencies deploy/saddle.bash
NODE_TOOLS := NODE_PATH=/usr/share/nodejs

.PHONY: test test-unit test-e2e test-long test-asan test-tsan fuzz fuzz-smoke torture soak exact lint tidy format bench bench-integers bench-loops bench-first-order bench-forks bench-explain bench-group bench-local bench-service reproduce

test: ## everything that CI runs
	@deploy/install-dependencies build mpi package test
	@$(SUBMAKE) -s -O WERROR=-Werror $(VENV)/installed all fuzz-smoke test-unit lint
	@$(SUBMAKE) -s test-e2e
	@$(SUBMAKE) -s test-asan
	@$(SUBMAKE) -s test-tsan

$(VENV)/installed: tests/requirements.txt
	@deploy/install-dependencies python
	@echo "Installing tests/requirements.txt into $(VENV)"
	python3 -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --no-compile --disable-pip-version-check -r $<
	touch $@

$(BUILD)/unit/%: tests/unit/%.c $(wildcard tests/unit/*.h) $(SOLVER_OBJECTS) $(PROTO_OBJECTS) \
                 $(call objects,server/jobs/forecast.c server/jobs/save_budget.c server/jobs/loans.c server/api/thinning.c)
	@mkdir -p $(@D)
	$(COMPILE) $(OUTER_INCLUDES) -Isolver $< $(filter %.o,$^) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc \
	    -lcmocka $(PROTO_LIBS) $(SOLVER_LIBS) -o $@

test-unit: ## cmocka tests, under AddressSanitizer and UBSan
	@$(MAKE) -s BUILD=$(BUILD)/asan SANITIZE='$(ASAN)' CFLAGS='$(SANITIZED_CFLAGS)' $(UNIT_TESTS:%=$(BUILD)/asan/unit/%)
	@for test in $(UNIT_TESTS); do $(BUILD)/asan/unit/$$test || exit; done

$(BUILD)/faults.so: tests/e2e/faults.c
	$(CC) $(LANGUAGE_FLAGS) $(CFLAGS) -shared -fPIC $< -o $@

# The debugging build of solver/integer/propagation/witness.h.
INTEGER_SOURCES := $(filter solver/integer/%,$(SOLVER_SOURCES))

$(BUILD)/witness/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -O1 -DSADDLE_WITNESS -Isolver -c $< -o $@

$(BUILD)/witness/saddle: $(CLIENT_OBJECTS) $(PROTO_OBJECTS) $(INTEGER_SOURCES:%.c=$(BUILD)/witness/%.o) \
                         $(filter-out $(call objects,$(INTEGER_SOURCES)),$(SOLVER_OBJECTS))
	$(LINK) $^ $(CLIENT_LIBS) $(PROTO_LIBS) $(SOLVER_LIBS) -o $@

-include $(INTEGER_SOURCES:%.c=$(BUILD)/witness/%.d)

test-e2e: all $(BUILD)/faults.so $(BUILD)/witness/saddle $(VENV)/installed ## pytest, against the real binaries
	SADDLE_BUILD=$(BUILD) $(PARALLEL_PYTEST) -m "not long" tests/e2e

test-long: all $(VENV)/installed ## the Debian package, the wheel, an install from the last commit's git URL, and large public models
	SADDLE_BUILD=$(BUILD) $(PARALLEL_PYTEST) -m long tests/e2e

# The tests of the daemon's threads and memory, again with its sanitized builds.
SANITIZED_TESTS := $(addprefix tests/e2e/test_,api.py control.py scheduling.py access.py members.py what_ifs.py heavy_requests.py)

test-asan: $(VENV)/installed
	@$(MAKE) -s BUILD=$(BUILD)/asan SANITIZE='$(ASAN)' CFLAGS='$(SANITIZED_CFLAGS)' $(addprefix $(BUILD)/asan/,saddled saddle faults.so)
	SADDLE_BUILD=$(BUILD)/asan SADDLE_SANITIZER=address $(PARALLEL_PYTEST) $(SANITIZED_TESTS) $(addprefix tests/e2e/test_,faults.py families.py fork_changes.py job_list.py limits.py connections.py conflicts.py ranging.py)

# For the daemon's threads. libgomp is not instrumented, so the solver is left plain, on one thread.
test-tsan: all $(VENV)/installed
	@$(MAKE) -s BUILD=$(BUILD)/tsan SANITIZE=-fsanitize=thread CFLAGS='$(SANITIZED_CFLAGS)' LIBSADDLE=$(BUILD)/libsaddle.a \
	    $(BUILD)/tsan/saddled
	@cp $(BUILD)/saddle $(BUILD)/tsan/
	SADDLE_BUILD=$(BUILD)/tsan SADDLE_SANITIZER=thread OMP_THREAD_LIMIT=1 $(PARALLEL_PYTEST) $(SANITIZED_TESTS)

$(BUILD)/targets/%: tests/fuzz/%.c tests/fuzz/fuzz.h $(SOLVER_OBJECTS) $(PROTO_OBJECTS)
	@mkdir -p $(@D)
	$(COMPILE) $(OUTER_INCLUDES) -fsanitize=fuzzer $< $(filter %.o,$^) $(PROTO_LIBS) $(SOLVER_LIBS) -o $@

# The kernels keep only AddressSanitizer. The rest would take minutes to compile, and guide nothing.
fuzz-build:
	@$(MAKE) -s BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(SANITIZED_CFLAGS)' SANITIZE='$(ASAN) -fsanitize=fuzzer-no-link' \
	    KERNEL_FLAGS='-fno-sanitize=undefined,fuzzer-no-link' $(FUZZ_TARGETS:%=$(BUILD)/fuzz/targets/%)

run-fuzzer = mkdir -p $(BUILD)/fuzz/corpus/$(1) && ASAN_OPTIONS=allocator_may_return_null=1:max_allocation_size_mb=256 \
    $(BUILD)/fuzz/targets/$* -max_len=2048 -timeout=20 -artifact_prefix=$(BUILD)/fuzz/ $(2) \
    $(BUILD)/fuzz/corpus/$(1) tests/cases tests/fuzz/seeds > $(BUILD)/fuzz/$*.log 2>&1 || \
    { tail -n 40 $(BUILD)/fuzz/$*.log; exit 1; }; echo "fuzz $*: $$(tail -n 1 $(BUILD)/fuzz/$*.log)"

fuzz-long-%: fuzz-build
	@$(call run-fuzzer,$*,-max_total_time=$(FUZZ_SECONDS))

fuzz-short-%: fuzz-build
	@rm -rf $(BUILD)/fuzz/corpus/short-$*
	@$(call run-fuzzer,short-$*,-seed=1 -runs=3000)

fuzz: $(FUZZ_TARGETS:%=fuzz-long-%) ## each fuzz target for FUZZ_SECONDS
fuzz-smoke: $(FUZZ_TARGETS:%=fuzz-short-%)

torture: all $(VENV)/installed ## kill the daemon 200 times, and check that nothing is lost
	SADDLE_BUILD=$(BUILD) TORTURE_KILLS=200 $(PYTHON) -m pytest -s tests/e2e/test_torture.py

soak: all $(VENV)/installed ## long jobs that share a core, and heavy requests beside small ones; SOAK_SEED=1
	SADDLE_BUILD=$(BUILD) $(PYTHON) -m pytest -s tests/soak $(ARGS)

exact: all $(BUILD)/witness/saddle $(VENV)/installed ## 2,000 awkward LPs of each kind, 60,000 solves of live models, and 21,000 models with integers
	SADDLE_BUILD=$(BUILD) EXACT_MODELS=2000 LIVE_WALKS=100 INTEGER_MODELS=3000 $(PYTHON) -m pytest -s \
	    $(addprefix tests/e2e/test_,exact.py live_walks.py integer_properties.py) $(ARGS)

$(BUILD)/tidy/%.ok: %.c .clang-tidy $(filter %.h,$(C_FILES)) $(GENERATED_HEADERS)
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(LANGUAGE_FLAGS) -Isolver $(OUTER_INCLUDES) $(MPI_INCLUDES) \
	    -Xclang -analyzer-config -Xclang max-nodes=30000 \
	    $(if $(findstring /avx,$<),-mavx512f -mfma) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

tidy: $(patsubst %.c,$(BUILD)/tidy/%.ok,$(SOLVER_SOURCES) $(filter-out solver/%,$(filter %.c,$(C_FILES))))

lint: tidy $(VENV)/installed ## the linters and type checks
	@$(VENV)/bin/clang-format --dry-run --Werror $(C_FILES)
	$(VENV)/bin/ruff check --quiet . && $(VENV)/bin/ruff format --quiet --check .
	$(VENV)/bin/mypy --no-error-summary --cache-dir $(BUILD)/mypy
	$(NODE_TOOLS) eslint --format unix server/dashboard
	$(NODE_TOOLS) tsc --project server/dashboard
	shellcheck $(SHELL_FILES)

format: $(VENV)/installed ## reformat the C and the Python
	@$(VENV)/bin/clang-format -i $(C_FILES)
	$(VENV)/bin/ruff check --quiet --select I --fix . && $(VENV)/bin/ruff format --quiet .

bench: all $(VENV)/installed $(RELEASE:%=$(BUILD)/releases/%/build/saddled) ## Saddle beside HiGHS's best algorithm; MODELS=folder RELEASE=0.2.0 ARGS='--saddle crossover=on'
	SADDLE_BUILD=$(BUILD) $(PYTHON) -m tests.bench.highs_best $(MODELS) $(RELEASE:%=--release %) $(ARGS)
	@$(if $(MODELS),,$(MAKE) -s bench-loops bench-integers ARGS=)

BENCH_INTEGERS = SADDLE_BUILD=$(BUILD) PYTHONPATH=client/python $(PYTHON) -m tests.bench.integers
bench-integers: all $(VENV)/installed ## searches beside HiGHS's; MODELS=folder ARGS='--gap 0.01', or LP_CORPUS=folder for its three sets
ifeq ($(if $(MODELS),,$(LP_CORPUS)),)
	$(BENCH_INTEGERS) $(MODELS) $(ARGS)
else
	$(BENCH_INTEGERS) $(LP_CORPUS)/integer/energy --gap 0.01 $(ARGS)
	$(BENCH_INTEGERS) $(LP_CORPUS)/integer/classic $(ARGS)
	$(BENCH_INTEGERS) $(LP_CORPUS)/integer/miplib2017 $(ARGS)
endif

bench-loops: all $(VENV)/installed ## a live model beside highspy, as `make bench` has it without MODELS; LP_CORPUS=folder adds rolling horizons
	SADDLE_URL=local SADDLE_LIBRARY=$(BUILD)/libsaddle.so PYTHONPATH=client/python $(PYTHON) -m tests.bench.loops $(LP_CORPUS:%=%/planning) $(ARGS)

bench-first-order: all $(VENV)/installed ## the first-order phase beside its peers; MODELS=folder ARGS='--tolerance 1e-8'
	SADDLE_BUILD=$(BUILD) $(PYTHON) -m tests.bench.first_order $(MODELS) $(ARGS)

bench-forks: all $(VENV)/installed ## forks with a small edit, beside cold solves; MODELS=folder
	SADDLE_BUILD=$(BUILD) $(PYTHON) -m tests.bench.forks $(MODELS) $(ARGS)

bench-explain: all $(VENV)/installed ## conflicts, ranges and sweeps beside HiGHS; ARGS='sweeps folder'
	SADDLE_BUILD=$(BUILD) $(PYTHON) -m tests.bench.explain $(ARGS)

bench-group: all $(VENV)/installed ## fair shares, and listing, sorting and filtering among 100,000 jobs
	SADDLE_BUILD=$(BUILD) PYTHONPATH=client/python $(PYTHON) -m tests.bench.group $(ARGS)

bench-local: all $(VENV)/installed ## the Python package's own costs, beside SciPy's and HiGHS's
	SADDLE_BUILD=$(BUILD) SADDLE_LIBRARY=$(BUILD)/libsaddle.so PYTHONPATH=client/python $(PYTHON) -m tests.bench.local

$(BUILD)/bandwidth $(BUILD)/threads: $(BUILD)/%: tests/bench/%.c $(SOLVER_OBJECTS)
	$(COMPILE) -I. -Isolver $^ $(SOLVER_LIBS) -o $@

bench-service: all $(BUILD)/bandwidth $(BUILD)/threads $(VENV)/installed ## reading, threads, ranks, memory and the daemon; ARGS='reading throughput'
	SADDLE_BUILD=$(BUILD) PYTHONPATH=client/python $(PYTHON) -m tests.bench.service $(ARGS)

reproduce: all $(VENV)/installed ## the paper's experiments; MODELS=folder ARGS='--methods pdhg'
	SADDLE_BUILD=$(BUILD) $(PYTHON) -m tests.bench.reproduce $(MODELS) $(ARGS)
