/* libsaddle solves linear programs with first-order, barrier and simplex methods:
 *
 *     minimise or maximise  c'x + offset
 *     subject to            row_lower <= Ax <= row_upper,  column_lower <= x <= column_upper
 *
 * A function that can fail returns false or NULL and fills `error`. Every *_free accepts NULL.
 * The library never prints, exits or keeps global state; an object belongs to one thread at a time,
 * but solvers may share a model. Structs that the library allocates may gain fields at their end.
 */
#ifndef SADDLE_H
#define SADDLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define SADDLE_VERSION "0.3.0"
/* That of the library in use. */
const char *saddle_version(void);

/* Errors ---------------------------------------------------------------------------------------*/

enum saddle_code {
    SADDLE_OK,
    SADDLE_INVALID_MODEL,
    SADDLE_INVALID_OPTION,
    SADDLE_TOO_LARGE, /* past one of `struct saddle_limits` */
    SADDLE_NO_MEMORY,
    SADDLE_IO_ERROR,
    SADDLE_CORRUPT /* saved data that is damaged, or of an unknown version */
};

struct saddle_error {
    enum saddle_code code;
    int64_t line;      /* in a model file, from 1; otherwise 0 */
    char message[512]; /* cause and place, in UTF-8 without control characters */
};

/* Fills `error` and returns false. For use in callbacks. */
bool saddle_fail(struct saddle_error *error, enum saddle_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Streams --------------------------------------------------------------------------------------*/

struct saddle_source {
    /* Returns the number of bytes read, 0 at the end, or -1 after filling `error`. */
    ptrdiff_t (*read)(void *context, void *buffer, size_t size, struct saddle_error *error);
    void *context;
};

struct saddle_sink {
    bool (*write)(void *context, const void *bytes, size_t size, struct saddle_error *error);
    void *context;
};

struct saddle_span {
    const void *bytes;
    size_t size;
};

/* A source that consumes `span`. */
struct saddle_source saddle_span_source(struct saddle_span *span);
/* Streams over a `FILE *`, which stays the caller's. */
struct saddle_source saddle_file_source(void *file);
struct saddle_sink saddle_file_sink(void *file);

/* Makes `plain` yield `packed` without its gzip, bzip2, xz or zstd compression, if it has any. More
 * than `max_bytes` of output is an error; 0 means no limit. */
bool saddle_unpack_open(struct saddle_source *plain, struct saddle_source packed, int64_t max_bytes,
                        struct saddle_error *error);
/* The first bytes of `plain` (4096, unless it is shorter), unconsumed. Call before any read. */
bool saddle_unpack_peek(struct saddle_source plain, struct saddle_span *start,
                        struct saddle_error *error);
void saddle_unpack_close(struct saddle_source plain);

/* Lets a caller ration and interrupt work that is done in one call. The work asks between its
 * pieces, with the further bytes of memory that it is about to need, which may be 0. To end the
 * work, fill `error` and return false. A zeroed permit allows everything. */
struct saddle_permit {
    bool (*ask)(void *context, int64_t bytes, struct saddle_error *error);
    void *context;
};

bool saddle_permit_ask(struct saddle_permit permit, int64_t bytes, struct saddle_error *error);

/* Text -----------------------------------------------------------------------------------------*/

#define SADDLE_NUMBER_SIZE 32

/* Writes a short decimal that reads back as exactly `value`, in any locale. Returns its length. */
int saddle_format_number(double value, char text[SADDLE_NUMBER_SIZE]);
/* Reads all of `text` as a decimal or an infinity, correctly rounded, in any locale. */
bool saddle_parse_number(const char *text, double *value);
bool saddle_is_utf8(const char *text);
/* Whether all of `name` fits a glob. '*' stands for any text and '?' for one character, and a
 * backslash makes the next character plain. Brackets are plain, since names are full of them. */
bool saddle_glob_matches(const char *glob, const char *name);

/* A list of strings that can be searched in constant time, by one thread at a time. NULL is a valid
 * empty list. */
struct saddle_strings;

/* Appends a copy of `text`, creating the list if need be. */
bool saddle_strings_add(struct saddle_strings **list, const char *text, struct saddle_error *error);
int32_t saddle_strings_count(const struct saddle_strings *list);
const char *saddle_strings_at(const struct saddle_strings *list, int32_t index);
/* The index of the first string equal to `text`, or -1. */
int32_t saddle_strings_find(const struct saddle_strings *list, const char *text);
void saddle_strings_free(struct saddle_strings *list);

/* Names such as flow[08:00,north], with a label from each axis. The combinations of labels are
 * numbered from 0, with the last axis running fastest. Without axes there is just the name. */
struct saddle_family {
    const char *name;
    int32_t axis_count;
    const struct saddle_span *axes; /* each has its labels end to end, each label with its NUL */
    int64_t member_count;
    const int64_t *members; /* the combinations that it has, in order; NULL for all of them */
};

/* Appends a family's names to a list that is empty, or that began with a family. The list keeps
 * and stores only the labels, and writes a name out when it is first read. */
bool saddle_strings_add_family(struct saddle_strings **list, const struct saddle_family *family,
                               struct saddle_error *error);
/* The further memory that a list takes if every name of its families is read. */
int64_t saddle_strings_family_bytes(const struct saddle_strings *list);

/* Options --------------------------------------------------------------------------------------*/

/* Options are set and read by name, as text. Functions that take options accept NULL for defaults.
 */
struct saddle_options;

struct saddle_option_info {
    const char *name;
    const char *values; /* "NUMBER", "COUNT", or the choices, separated by '|' */
    const char *help;
};

/* Describes the options in turn; NULL past the last. */
const struct saddle_option_info *saddle_option_info(int index);
struct saddle_options *saddle_options_create(struct saddle_error *error);
bool saddle_options_set(struct saddle_options *options, const char *name, const char *value,
                        struct saddle_error *error);
/* Writes the option's value if it was set, and says whether it was. */
bool saddle_options_get(const struct saddle_options *options, const char *name,
                        char value[SADDLE_NUMBER_SIZE]);
/* Fails if the options contradict each other, or one does not apply to the chosen method. */
bool saddle_options_check(const struct saddle_options *options, struct saddle_error *error);
void saddle_options_free(struct saddle_options *options);

/* Models ---------------------------------------------------------------------------------------*/

struct saddle_model {
    int32_t rows, columns;
    bool maximize;
    double offset;
    double *objective;                   /* c, one per column */
    double *column_lower, *column_upper; /* -INFINITY or INFINITY where there is no bound */
    double *row_lower, *row_upper;
    /* A by rows: row i's entries are at row_starts[i] <= k < row_starts[i + 1]. */
    int64_t *row_starts;
    int32_t *entry_columns;
    double *entry_values;
    struct saddle_strings *row_names, *column_names; /* one per row or column, or none */
    struct saddle_strings *warnings;
};

/* Upper limits on what a reader accepts. 0 means none. */
struct saddle_limits {
    int64_t bytes; /* after decompression */
    int64_t rows, columns, nonzeros;
    int64_t memory; /* for what must be held whole while reading, such as one line */
};

enum saddle_format {
    SADDLE_FORMAT_MPS,
    SADDLE_FORMAT_LP
};

/* A model for the caller to fill: no costs, columns in [0, inf), free rows, room for the entries.
 */
struct saddle_model *saddle_model_create(int32_t rows, int32_t columns, int64_t nonzeros,
                                         struct saddle_error *error);
/* Validates a filled or edited model and makes it canonical, as the functions below require: bounds
 * from 1e20 become infinite, each row's entries are sorted, repeats added up and zeros dropped.
 * Applies the option `sense`. */
bool saddle_model_finish(struct saddle_model *model, const struct saddle_options *options,
                         struct saddle_error *error);
/* Accounts for an integer column: an error, or with `relax_integrality` a warning. */
bool saddle_model_relax(struct saddle_model *model, const char *column,
                        const struct saddle_options *options, struct saddle_error *error);
bool saddle_limits_check(const struct saddle_limits *limits, int64_t rows, int64_t columns,
                         int64_t nonzeros, struct saddle_error *error);
/* The name of a row or column; where there are no names, "r7" or "x7", written to `spare`. */
const char *saddle_row_name(const struct saddle_model *model, int32_t row,
                            char spare[SADDLE_NUMBER_SIZE]);
const char *saddle_column_name(const struct saddle_model *model, int32_t column,
                               char spare[SADDLE_NUMBER_SIZE]);
/* Lists the rows, or the columns, whose names fit a glob, and returns how many. `lines` has room
 * for all. A glob that is malformed or fits nothing is an error, and gives 0. */
int32_t saddle_model_match(const struct saddle_model *model, bool rows, const char *glob,
                           int32_t *lines, struct saddle_error *error);
/* Reads MPS or LP format, plain or compressed, recognised by content. `limits` may be NULL. */
struct saddle_model *saddle_model_read(struct saddle_source source,
                                       const struct saddle_options *options,
                                       const struct saddle_limits *limits,
                                       struct saddle_error *error);
struct saddle_model *saddle_model_read_with(struct saddle_source source,
                                            const struct saddle_options *options,
                                            const struct saddle_limits *limits,
                                            struct saddle_permit permit,
                                            struct saddle_error *error);
/* Writes text that reads back to the same numbers. Names that the format forbids are replaced. */
bool saddle_model_write(const struct saddle_model *model, enum saddle_format format,
                        struct saddle_sink sink, struct saddle_error *error);
/* A binary form with a version and a checksum, which every later release loads. */
bool saddle_model_save(const struct saddle_model *model, struct saddle_sink sink,
                       struct saddle_error *error);
struct saddle_model *saddle_model_load(struct saddle_source source, struct saddle_error *error);
/* A feasible, bounded LP of roughly `nonzeros` entries. `kind` is "capacity", "flow", "qap" or
 * "storage". */
struct saddle_model *saddle_model_generate(const char *kind, int64_t nonzeros, uint64_t seed,
                                           struct saddle_error *error);
void saddle_model_free(struct saddle_model *model);

/* Progress and results -------------------------------------------------------------------------*/

enum saddle_status {
    SADDLE_IN_PROGRESS,
    SADDLE_OPTIMAL,
    SADDLE_PRIMAL_INFEASIBLE,
    SADDLE_DUAL_INFEASIBLE,
    SADDLE_TIME_LIMIT,
    SADDLE_ITERATION_LIMIT,
    SADDLE_NUMERICAL_ERROR
};

/* "optimal", "time_limit" and so on. */
const char *saddle_status_name(enum saddle_status status);

/* The kinds of work that a solve is made of. */
enum saddle_phase {
    SADDLE_PHASE_FIRST_ORDER,
    SADDLE_PHASE_BARRIER,
    SADDLE_PHASE_CROSSOVER,
    SADDLE_PHASE_SIMPLEX,
    SADDLE_PHASE_CONFLICT
};

/* "first_order", "crossover" and so on. */
const char *saddle_phase_name(enum saddle_phase phase);

/* A stretch of a solve that was spent in one phase. */
struct saddle_phase_summary {
    enum saddle_phase phase;
    int64_t iterations;
    double seconds;
    const char *reason; /* why the phase was chosen, in words; a constant */
};

/* Where a column's value, or a row's activity, is at a vertex. Arrays hold these as bytes. */
enum saddle_basis_status {
    SADDLE_BASIC,
    SADDLE_AT_LOWER,
    SADDLE_AT_UPPER,
    SADDLE_FREE /* nonbasic at 0, for want of a bound */
};

/* "basic", "lower", "upper" or "free". */
const char *saddle_basis_status_name(enum saddle_basis_status status);

/* A basis in the MPS basis format. The arrays have a status for each column and for each row. */
bool saddle_basis_read(const struct saddle_model *model, struct saddle_source source,
                       uint8_t *column_status, uint8_t *row_status, struct saddle_error *error);
bool saddle_basis_write(const struct saddle_model *model, const uint8_t *column_status,
                        const uint8_t *row_status, struct saddle_sink sink,
                        struct saddle_error *error);

/* One point of the trace. */
struct saddle_progress {
    int64_t sequence; /* from 1, without gaps, across restores */
    int64_t iteration;
    int64_t restart;            /* the n of z^{n,0} */
    int64_t last_active_change; /* the last iteration at which other bounds were seen active */
    double seconds;
    double normalized_gap;
    double primal_objective, dual_objective;
    double primal_residual, dual_residual, gap; /* relative errors */
    double primal_weight;
    enum saddle_phase phase;
};

/* One bound of a row or a column. */
struct saddle_bound {
    int32_t index;
    bool is_upper;
};

/* Bounds that cannot hold together, in the model's order. */
struct saddle_conflict {
    int32_t row_count, column_count;
    struct saddle_bound *rows, *columns;
    bool minimal; /* without any one of them, the rest can */
};

/* Everything is in the model's order, units and objective sense. */
struct saddle_result {
    enum saddle_status status;
    int32_t rows, columns;
    double primal_objective, dual_objective;
    double primal_residual, dual_residual, gap; /* relative errors */
    double worst_row_violation;
    int32_t worst_row; /* -1 if no row is violated */
    int64_t iterations, restarts;
    double solve_seconds;
    double primal_weight;
    double *x;
    double *y;              /* the objective's change per unit of each row's bound */
    double *reduced_costs;  /* c - A'y */
    double *row_activities; /* Ax */
    /* A proof, or NULL: row multipliers with y's signs if primal infeasible, a direction for x if
     * dual infeasible. Crossed bounds need none. */
    double *ray;
    bool unbounded;    /* dual infeasible, and x is feasible */
    char message[512]; /* what the status means here, in words */
    char method[32];   /* the method in use at the end */
    /* The point is that of an optimal basis, and exact but for rounding. */
    bool vertex;
    uint8_t *column_status, *row_status; /* NULL unless it is a vertex */
    int32_t phase_count;
    struct saddle_phase_summary *phases; /* in the order in which they ran */
    struct saddle_conflict *conflict;    /* NULL unless primal infeasible; see the option */
    /* True at a vertex, and at an optimum that is as exact but has no vertex within reach. */
    bool exact;
};

void saddle_result_free(struct saddle_result *result);

/* Explaining -----------------------------------------------------------------------------------*/

#define SADDLE_BOUND_TEXT_SIZE 400

/* Writes a bound as a constraint, such as "chairs + 3 tables <= 9". A long row is cut short. */
void saddle_bound_text(const struct saddle_model *model, bool is_row, struct saddle_bound bound,
                       char text[SADDLE_BOUND_TEXT_SIZE]);
/* The conflict as a model of its own: its rows, their columns, its bounds, and no costs. */
struct saddle_model *saddle_conflict_model(const struct saddle_model *model,
                                           const struct saddle_conflict *conflict,
                                           struct saddle_error *error);

/* How far one number of the model can move while the basis of a vertex stays optimal. */
struct saddle_ranging;

struct saddle_interval {
    double from, to;
};

/* Factors the basis. The model and the result must outlive it. */
struct saddle_ranging *saddle_ranging_create(const struct saddle_model *model,
                                             const struct saddle_result *vertex,
                                             struct saddle_error *error);
struct saddle_ranging *saddle_ranging_create_with(const struct saddle_model *model,
                                                  const struct saddle_result *vertex,
                                                  struct saddle_permit permit,
                                                  struct saddle_error *error);
/* Each takes up to five solves with the factors. The two bounds of an equality move together. */
struct saddle_interval saddle_ranging_cost(struct saddle_ranging *ranging, int32_t column);
struct saddle_interval saddle_ranging_row(struct saddle_ranging *ranging,
                                          struct saddle_bound bound);
void saddle_ranging_free(struct saddle_ranging *ranging);

/* A repair is the least weighted change of bounds that makes a model feasible, and among those the
 * one with the best objective. It takes three solves, one after each of these steps.
 *
 * `weights` has the price of moving each bound by a unit, or INFINITY where it may not move: the
 * lower and the upper bound of each column in turn, and then those of each row. */

/* The model with more columns, which let bounds give way. Its optimum is the least change. */
struct saddle_model *saddle_repair_elastic(const struct saddle_model *model, const double *weights,
                                           struct saddle_error *error);
/* Given an exact optimum of the elastic model, confines it to its optima, with the model's
 * objective. */
bool saddle_repair_confine(struct saddle_model *elastic, const struct saddle_model *model,
                           const double *weights, const struct saddle_result *vertex,
                           struct saddle_error *error);
/* Moves the model's bounds as a point of the elastic model says, rounded outwards. That point, and
 * its statuses unless they are NULL, then begin with a start for the repaired model. */
void saddle_repair_apply(struct saddle_model *model, const double *weights, double *x,
                         uint8_t *column_status, uint8_t *row_status);

/* Solving --------------------------------------------------------------------------------------*/

/* Solves in one call. */
struct saddle_result *saddle_solve(const struct saddle_model *model,
                                   const struct saddle_options *options,
                                   struct saddle_error *error);

/* A solve whose loop the caller owns. With one build and one kernel set, its iterates depend on
 * neither the thread count, nor the clock, nor saves and restores. */
struct saddle_solver;

enum saddle_event {
    SADDLE_EVENT_WORKING,  /* nothing to report */
    SADDLE_EVENT_PROGRESS, /* a new trace point */
    SADDLE_EVENT_RESTART,  /* a new trace point, which is a restart point */
    SADDLE_EVENT_DONE,     /* the last trace point; the result is ready */
    SADDLE_EVENT_FAILED    /* see `error`; the solver can only be freed */
};

/* `model` must outlive the solver and stay unchanged. `options` is copied. */
struct saddle_solver *saddle_solver_create(const struct saddle_model *model,
                                           const struct saddle_options *options,
                                           struct saddle_error *error);
/* Before the first advance: starts from this point. Either part may be NULL. */
bool saddle_solver_start_from(struct saddle_solver *solver, const double *x, const double *y,
                              struct saddle_error *error);
/* Before the first advance: starts the simplex method from this basis, if the options allow that
 * method. A basis that is singular, or has the wrong number of basic members, is repaired. */
bool saddle_solver_start_from_basis(struct saddle_solver *solver, const uint8_t *column_status,
                                    const uint8_t *row_status, struct saddle_error *error);
/* Before the first advance: counts on from the last trace point of another solve, so that the two
 * share one trace and one set of limits. */
bool saddle_solver_count_from(struct saddle_solver *solver, const struct saddle_progress *last,
                              struct saddle_error *error);
/* Before the first advance: continues from a checkpoint. If it is from the same model, the same
 * release and options that differ only in limits, the solve goes on bit for bit. With another
 * `tolerance` or `crossover`, each phase still goes on from its own state. Otherwise the solve goes
 * on from the checkpoint's point or basis. Counts and seconds carry over. A solve that had ended
 * stays ended if its point is still all that the options ask for, or if a limit is still reached.
 * After a failure the solver is as it was. */
bool saddle_solver_restore(struct saddle_solver *solver, struct saddle_source checkpoint,
                           struct saddle_error *error);
/* Does a bounded piece of work. */
enum saddle_event saddle_solver_advance(struct saddle_solver *solver, struct saddle_error *error);
/* Advances until `seconds` have passed, the solve has ended, or `*count` new trace points are in
 * `points`. Leaves their number in `*count`, and returns the last event. It is for languages in
 * which a call is costly. */
enum saddle_event saddle_solver_advance_for(struct saddle_solver *solver, double seconds,
                                            struct saddle_progress *points, int32_t *count,
                                            struct saddle_error *error);
/* The latest trace point; its sequence is 0 if there is none yet. */
const struct saddle_progress *saddle_solver_progress(const struct saddle_solver *solver);
/* What the next advance works on: "presolving", "ordering" a matrix for the barrier, "setting_up" a
 * phase in another way, or the name of the phase that iterates. */
const char *saddle_solver_activity(const struct saddle_solver *solver);
/* Writes the first `room` of the phases so far, as a result has them, and returns how many. */
int32_t saddle_solver_phases(const struct saddle_solver *solver,
                             struct saddle_phase_summary *phases, int32_t room);
/* Uses up to `threads` from the next advance on, and never more than the option `threads`. */
void saddle_solver_set_threads(struct saddle_solver *solver, int threads);
/* A factor can need more memory than saddle_memory_estimate allows for. The solver uses none that
 * needs more than `bytes` beyond that, which is at first the machine's memory. */
void saddle_solver_limit_factor_memory(struct saddle_solver *solver, int64_t bytes);
/* What it needs beyond the estimate now, for a factor and for the vectors of the method that uses
 * it. This rises one advance before the memory is spent, or for ADMM just after. */
int64_t saddle_solver_factor_memory(const struct saddle_solver *solver);
/* A checkpoint keeps whole steps, such as a pivot or a step of the barrier, which can take many
 * advances. A caller that gives the solver turns should end each just after a step. */
enum saddle_standing {
    SADDLE_SETTING_UP,  /* every restore repeats the work of the last advance */
    SADDLE_WITHIN_STEP, /* a restore from here would repeat it */
    SADDLE_AFTER_STEP   /* the last advance has made progress that a checkpoint keeps */
};
enum saddle_standing saddle_solver_standing(const struct saddle_solver *solver);
/* False while the solver is still preparing, when there is nothing to save. */
bool saddle_solver_can_save(const struct saddle_solver *solver);
/* Writes a checkpoint. When the solve is done, the checkpoint's point is the result. */
bool saddle_solver_save(struct saddle_solver *solver, struct saddle_sink sink,
                        struct saddle_error *error);
/* A checkpoint in two steps. Taking a snapshot only copies the state, and is quick. Saving it does
 * the rest, and gives the bytes that saddle_solver_save would have. Another thread may save and
 * free it while the solver goes on, but the solver must outlive it. */
struct saddle_snapshot;
struct saddle_snapshot *saddle_solver_snapshot(struct saddle_solver *solver,
                                               struct saddle_error *error);
bool saddle_snapshot_save(const struct saddle_snapshot *snapshot, struct saddle_sink sink,
                          struct saddle_error *error);
/* The bytes of memory that it holds. */
int64_t saddle_snapshot_size(const struct saddle_snapshot *snapshot);
void saddle_snapshot_free(struct saddle_snapshot *snapshot);
/* The result, or before the end the latest point examined. Requires saddle_solver_can_save. */
struct saddle_result *saddle_solver_result(struct saddle_solver *solver,
                                           struct saddle_error *error);
void saddle_solver_free(struct saddle_solver *solver);

/* The point that a checkpoint holds, evaluated on `model`. Needs no solver. */
struct saddle_result *saddle_checkpoint_result(const struct saddle_model *model,
                                               struct saddle_source checkpoint,
                                               struct saddle_error *error);
/* An upper estimate of a solve's peak memory in bytes, its model included, but no large factor. */
int64_t saddle_memory_estimate(int64_t rows, int64_t columns, int64_t nonzeros);

/* Several processes ----------------------------------------------------------------------------*/

enum saddle_combination {
    SADDLE_SUM,
    SADDLE_MAX
};
#define SADDLE_ALL_RANKS (-1)

/* How the processes of one solve reach each other, as on MPI. Rank 0 leads. These functions do not
 * return if they fail. If one below fails, the others may wait for ever, and must be ended. */
struct saddle_ranks {
    int rank, count;
    /* Combines every rank's values elementwise, and leaves the very same result on each. */
    void (*combine)(void *context, double *values, size_t count, enum saddle_combination how);
    /* Copies rank 0's bytes to rank `to`, or to SADDLE_ALL_RANKS. Both ends call it. */
    void (*send)(void *context, int to, void *bytes, size_t size);
    void *context;
};

/* On rank 0: a solver that is used like any other. After presolve it deals the matrix out, and
 * removes from `model` the entries that went to other ranks. NULL ranks are one process. Iterates
 * depend on the number of ranks, but a checkpoint continues on any number. */
struct saddle_solver *saddle_solver_create_on(const struct saddle_ranks *ranks,
                                              struct saddle_model *model,
                                              const struct saddle_options *options,
                                              struct saddle_error *error);
/* On every other rank: works for one solver of rank 0's, or none, until it is dismissed. */
bool saddle_follow(const struct saddle_ranks *ranks, int threads, struct saddle_error *error);
/* On rank 0, when it has no more use for its solver, or for want of one. */
void saddle_dismiss(const struct saddle_ranks *ranks);

/* How the matrix is divided. All is 0 until it is. */
struct saddle_layout {
    int64_t matrix_bytes; /* of the rank that has most: the model's entries, and the solver's two
                             copies */
    int64_t shared_rows, shared_columns; /* an iteration sums one number for each over all ranks */
};

const struct saddle_layout *saddle_solver_layout(const struct saddle_solver *solver);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
