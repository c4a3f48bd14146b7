# Compiling and linking. CFLAGS, CPPFLAGS and LDFLAGS are the user's; nothing needed is in them.

CFLAGS ?= -O2 -g
WERROR ?=
# No contraction: the kernels say where they fuse, so that every path rounds alike.
MATH_FLAGS := -ffp-contract=off -fno-math-errno -fno-trapping-math -ftree-vectorize
LANGUAGE_FLAGS := -std=gnu11 -D_GNU_SOURCE -fopenmp -Wall -Wextra -Wshadow $(if $(findstring clang,$(CC)),-Wno-pass-failed) -Wstrict-prototypes $(WERROR)
# Code outside solver/ can reach only saddle.h, which is copied to $(BUILD)/include.
OUTER_INCLUDES := -I. -I$(BUILD)/include -isystem $(BUILD)/generated
COMPILE = $(CC) $(LANGUAGE_FLAGS) $(MATH_FLAGS) $(CPPFLAGS) $(CFLAGS) $(SANITIZE) -MMD -MP
LINK = $(CC) -fopenmp $(CFLAGS) $(SANITIZE) $(LDFLAGS)

SOLVER_LIBS := -lamd -lcamd -lz -lbz2 -llzma -lzstd -lm
PROTO_LIBS := -lprotobuf-c -ljansson
SERVER_LIBS := -lmicrohttpd -lgnutls -luv -lsqlite3 -lunistring -lsystemd
CLIENT_LIBS := -lcurl
CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js

sources = $(sort $(shell find $(1) -name "*.c"))
objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))

SOLVER_SOURCES := $(call sources,solver)
ifeq ($(findstring x86_64,$(shell $(CC) -dumpmachine)),)
SOLVER_SOURCES := $(filter-out solver/linear/avx%,$(SOLVER_SOURCES))
endif
GENERATED_HEADERS := $(BUILD)/include/saddle.h $(BUILD)/generated/saddle.pb-c.h $(BUILD)/generated/mp_model.pb-c.h
SOLVER_OBJECTS := $(call objects,$(SOLVER_SOURCES))
PROTO_OBJECTS := $(call objects,$(call sources,proto)) $(BUILD)/generated/saddle.pb-c.o $(BUILD)/generated/mp_model.pb-c.o
SERVER_OBJECTS := $(call objects,$(call sources,server)) $(BUILD)/generated/embedded.o
ENGINE_OBJECTS := $(call objects,$(call sources,engine))
CLIENT_OBJECTS := $(call objects,$(call sources,client/cli))
EMBEDDED := $(sort $(wildcard migrations/*.sql server/dashboard/*.html server/dashboard/*.css \
                              server/dashboard/*.svg server/dashboard/*.js))

$(BUILD)/objects/solver/linear/avx2.o: TARGET_FLAGS := -mavx2 -mfma $(KERNEL_FLAGS)
$(BUILD)/objects/solver/linear/avx512.o: TARGET_FLAGS := -mavx512f -mfma $(KERNEL_FLAGS)
$(BUILD)/objects/solver/linear/portable.o: TARGET_FLAGS := $(KERNEL_FLAGS)

$(BUILD)/objects/solver/%.o: solver/%.c
	@mkdir -p $(@D)
	$(COMPILE) $(TARGET_FLAGS) -Isolver -fPIC -fvisibility=hidden -c $< -o $@

$(BUILD)/objects/%.o: %.c $(GENERATED_HEADERS)
	@mkdir -p $(@D)
	$(COMPILE) $(OUTER_INCLUDES) -c $< -o $@

$(BUILD)/generated/%.o: $(BUILD)/generated/%.c
	$(COMPILE) $(OUTER_INCLUDES) -c $< -o $@

$(BUILD)/include/saddle.h: solver/saddle.h
	@mkdir -p $(@D)
	cp $< $@

$(BUILD)/generated/%.pb-c.c $(BUILD)/generated/%.pb-c.h: proto/%.proto
	@mkdir -p $(@D)
	protoc --c_out=$(@D) --proto_path=proto $<

$(BUILD)/generated/embedded.c: mk/embed $(EMBEDDED) $(CHART_JS)
	@mkdir -p $(@D)
	mk/embed $(EMBEDDED) $(CHART_JS) > $@

# One object whose only global names are saddle_*, so that none can clash with a program's own.
$(BUILD)/libsaddle.a: $(SOLVER_OBJECTS)
	$(LD) -r $^ -o $(BUILD)/objects/libsaddle.o
	objcopy --localize-hidden $(BUILD)/objects/libsaddle.o
	rm -f $@ && $(AR) rcs $@ $(BUILD)/objects/libsaddle.o

$(BUILD)/libsaddle.so: $(SOLVER_OBJECTS)
	$(LINK) -shared -Wl,-soname,libsaddle.so.0 $^ $(SOLVER_LIBS) -o $@
	ln -sf libsaddle.so $@.0

$(BUILD)/saddle: $(CLIENT_OBJECTS) $(PROTO_OBJECTS) $(BUILD)/libsaddle.a
	$(LINK) $^ $(CLIENT_LIBS) $(PROTO_LIBS) $(SOLVER_LIBS) -o $@

AMPL_OBJECTS := $(call objects,$(call sources,client/ampl) $(patsubst %,client/cli/%.c,arguments display files remote watch))

$(BUILD)/saddle-ampl: $(AMPL_OBJECTS) $(PROTO_OBJECTS) $(BUILD)/libsaddle.a
	$(LINK) $^ -lamplsolver $(CLIENT_LIBS) $(PROTO_LIBS) $(SOLVER_LIBS) -o $@

# saddle-mpi is built where MPI is installed. `make MPICC=` leaves it out.
MPICC ?= mpicc
HAS_MPI := $(if $(MPICC),$(shell command -v $(MPICC)))
MPI_INCLUDES = $(patsubst -I%,-isystem %,$(filter -I%,$(shell $(MPICC) -show)))
MPI_LIBS = $(filter -L% -l% -Wl%,$(shell $(MPICC) -show))
MPI_PROGRAM := $(if $(HAS_MPI),$(BUILD)/saddle-mpi)
MPI_OBJECTS := $(call objects,$(call sources,client/mpi) $(patsubst %,client/cli/%.c,arguments display files input solve))

all: $(MPI_PROGRAM)

$(BUILD)/objects/client/mpi/world.o: OUTER_INCLUDES += $(MPI_INCLUDES)

$(BUILD)/saddle-mpi: $(MPI_OBJECTS) $(ENGINE_OBJECTS) $(PROTO_OBJECTS) $(BUILD)/libsaddle.a
	$(LINK) $^ $(MPI_LIBS) $(PROTO_LIBS) $(SOLVER_LIBS) -o $@

LIBSADDLE ?= $(BUILD)/libsaddle.a

$(BUILD)/saddled: $(SERVER_OBJECTS) $(ENGINE_OBJECTS) $(PROTO_OBJECTS) $(LIBSADDLE)
	$(LINK) $^ $(SERVER_LIBS) $(PROTO_LIBS) $(SOLVER_LIBS) -o $@

-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
