/* libsaddle solves linear programs with first-order, barrier and simplex methods:
 *
 *     minimise or maximise  c'x + offset
 *     subject to            row_lower <= Ax <= row_upper,  column_lower <= x <= column_upper
 *
 * Where some columns must be whole numbers, it searches over such programs by branch and cut.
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
    bool *is_integer; /* one per column */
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

/* A model for the caller to fill: no costs, continuous columns in [0, inf), free rows, and room for
 * the entries. */
struct saddle_model *saddle_model_create(int32_t rows, int32_t columns, int64_t nonzeros,
                                         struct saddle_error *error);
/* Validates a filled or edited model and makes it canonical, as the functions below require: bounds
 * from 1e20 become infinite, each row's entries are sorted, repeats added up and zeros dropped.
 * Applies the options `sense` and `relax_integrality`. */
bool saddle_model_finish(struct saddle_model *model, const struct saddle_options *options,
                         struct saddle_error *error);
bool saddle_model_has_integers(const struct saddle_model *model);
/* Fails if the options cannot apply to this model, as several ranks cannot to one with integers. */
bool saddle_options_suit(const struct saddle_options *options, const struct saddle_model *model,
                         struct saddle_error *error);
/* Accounts for an integer column that is not marked in `is_integer`: an error, or with
 * `relax_integrality` a warning. */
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
/* A feasible, bounded model of roughly `nonzeros` entries. `kind` is "capacity", "flow", "qap",
 * "storage", or "commitment", which has integers. */
struct saddle_model *saddle_model_generate(const char *kind, int64_t nonzeros, uint64_t seed,
                                           struct saddle_error *error);
struct saddle_model *saddle_model_copy(const struct saddle_model *model,
                                       struct saddle_error *error);
void saddle_model_free(struct saddle_model *model);

/* Changing a model -----------------------------------------------------------------------------*/

/* Rows, or columns. The k-th is the one named names[k], if there is such a list and that is not
 * NULL, and otherwise the one at indices[k]. With neither list they are all, in order. */
struct saddle_lines {
    const int32_t *indices;
    const char *const *names;
};

/* Each kind uses the fields of a change that stand beside it. */
enum saddle_change_kind {
    SADDLE_SET_COSTS,         /* columns, costs */
    SADDLE_SET_COLUMN_BOUNDS, /* columns, lower, upper */
    SADDLE_SET_ROW_BOUNDS,    /* rows, lower, upper */
    SADDLE_SET_COEFFICIENTS,  /* rows, columns, values; a value of 0 removes the entry */
    SADDLE_ADD_COLUMNS,       /* starts, rows, values, costs, lower, upper, names, is_integer */
    SADDLE_ADD_ROWS,          /* starts, columns, values, lower, upper, names */
    SADDLE_DELETE_COLUMNS,    /* columns; later indices move down */
    SADDLE_DELETE_ROWS,       /* rows */
    SADDLE_SET_INTEGRALITY    /* columns, is_integer */
};

/* A change of `count` lines or coefficients. Where `costs`, `lower` or `upper` is NULL, a line
 * keeps what it has, and a new one is as saddle_model_create leaves it. Of two numbers that are set
 * in one place the later counts, and repeated entries of a new line are added up. */
struct saddle_change {
    enum saddle_change_kind kind;
    int32_t count;
    struct saddle_lines rows, columns;
    const double *costs, *lower, *upper;
    /* New line k has the entries starts[k] <= e < starts[k + 1]. NULL stands for no entries. */
    const int64_t *starts;
    const double *values;
    /* Where some lines have names and others would not, those get names such as r7 and x7. */
    const char *const *names;
    const bool *is_integer; /* NULL leaves new columns continuous */
};

/* A finished model stays finished. After a failure it is as it was. */
bool saddle_model_change(struct saddle_model *model, const struct saddle_change *change,
                         struct saddle_error *error);

/* Progress and results -------------------------------------------------------------------------*/

enum saddle_status {
    SADDLE_IN_PROGRESS,
    SADDLE_OPTIMAL,
    SADDLE_PRIMAL_INFEASIBLE,
    SADDLE_DUAL_INFEASIBLE,
    SADDLE_TIME_LIMIT,
    SADDLE_ITERATION_LIMIT,
    SADDLE_NUMERICAL_ERROR,
    SADDLE_NODE_LIMIT /* the option, or as many open nodes as the memory holds */
};

/* "optimal", "time_limit" and so on. */
const char *saddle_status_name(enum saddle_status status);

/* The kinds of work that a solve is made of. */
enum saddle_phase {
    SADDLE_PHASE_FIRST_ORDER,
    SADDLE_PHASE_BARRIER,
    SADDLE_PHASE_CROSSOVER,
    SADDLE_PHASE_SIMPLEX,
    SADDLE_PHASE_CONFLICT,
    SADDLE_PHASE_BRANCH_AND_CUT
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

/* One point of the trace. With integers its phase is always branch and cut, and the objectives are
 * those of a result. Programs allocate arrays of it, so it keeps its size. */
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
    uint32_t nodes; /* at most UINT32_MAX */
};

/* The distance from an incumbent's objective to a bound, over the first one's magnitude. */
double saddle_mip_gap(double primal_objective, double dual_objective);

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
    bool feasible; /* x meets every row, bound and integrality */
    /* With integers, x is the incumbent if there is one. The primal objective is the incumbent's,
     * or else infinite, and the dual objective is the proven bound. y and the reduced costs are
     * those of the LP with the integers fixed. Without integers, the next three are 0. */
    bool has_integers;
    double mip_gap;
    int64_t nodes;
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

/* What-ifs -------------------------------------------------------------------------------------*/

/* A point and a basis to start from. Any of `x`, `y` and the pair of statuses may be NULL. */
struct saddle_start {
    const double *x, *y;
    const uint8_t *column_status, *row_status;
};

/* Points into a result. It has a basis only if that is a vertex, and is empty for a search that has
 * no incumbent. */
struct saddle_start saddle_result_start(const struct saddle_result *result);
/* For one that the library has made. */
void saddle_start_free(struct saddle_start *start);

/* Picks lines in one of three ways. A pattern is a glob, and must fit some name. */
struct saddle_choice {
    const char *name, *pattern;
    bool has_index;
    int32_t index;
};

struct saddle_number {
    bool is_given;
    double value;
};

/* Sets any of the first three numbers, or else scales or sets its `field`. That is "cost", "lower",
 * "upper" or "bounds". NULL stands for a column's cost, and for a row's finite bounds. */
struct saddle_edit {
    struct saddle_choice choice;
    struct saddle_number cost, lower, upper, scale, value;
    const char *field;
};

/* What a fork does to its parent's model, in this order. Lines are deleted last, so that an index
 * means the same throughout, but only lines that the parent has can be chosen for that. */
struct saddle_edits {
    int32_t change_count, column_count, row_count, deleted_column_count, deleted_row_count;
    const struct saddle_change *changes; /* none of which deletes */
    const struct saddle_edit *columns, *rows;
    const struct saddle_choice *deleted_columns, *deleted_rows;
};

/* Applies them, and finishes the model again. After a failure it can only be freed. Lines that have
 * no names get those that they went by, such as r7, before any of their kind is deleted.
 *
 * Unless `start` is NULL, `*carried` becomes its counterpart for the edited model. */
bool saddle_model_edit(struct saddle_model *model, const struct saddle_edits *edits,
                       const struct saddle_start *start, struct saddle_start **carried,
                       struct saddle_permit permit, struct saddle_error *error);
/* Sets those of a parent's options that a fork's `options` neither set nor make meaningless. */
void saddle_options_inherit(struct saddle_options *options, const struct saddle_options *parent);

/* A sweep is a fork for each of some numbers. That number becomes the value, or the scale, of each
 * edit that has no number, which is called open. Its edits are only `columns` and `rows`. */
struct saddle_sweep {
    struct saddle_edits edits;
    bool is_scale;
    int32_t count;
    double *numbers;
};

/* A model with costs, bounds and warnings of its own, which shares the matrix and the names of one
 * that must outlive it. So its edits can be only `columns` and `rows`. */
struct saddle_model *saddle_variant_create(const struct saddle_model *model,
                                           struct saddle_error *error);
void saddle_variant_free(struct saddle_model *variant);

#define SADDLE_MOST_SWEEP_NUMBERS 1000
#define SADDLE_MOVING_LINES 6

bool saddle_edit_is_open(const struct saddle_edit *edit);
/* Checks what can be checked without the model. */
bool saddle_sweep_check(const struct saddle_sweep *sweep, struct saddle_error *error);
/* Checks that every number gives a valid model, and finds the one that would leave it as it is. It
 * sorts the numbers outwards from there, so that each solve can start from a close neighbour's. */
bool saddle_sweep_plan(struct saddle_sweep *sweep, const struct saddle_model *model,
                       double *unchanged, struct saddle_permit permit, struct saddle_error *error);

/* A number for each line, from each of a sweep's optima in their order. */
struct saddle_series {
    int32_t optima, lines;
    bool (*read)(void *context, int32_t optimum, double *numbers, struct saddle_error *error);
    void *context;
};

/* Lists the lines whose numbers move most in a sample of the optima, and returns how many there
 * are, or -1 on failure. It takes the memory of three numbers for each line. */
int32_t saddle_sweep_moving(const struct saddle_series *series, int32_t lines[SADDLE_MOVING_LINES],
                            struct saddle_error *error);

/* A number that differs between two models, or two answers. */
struct saddle_delta {
    const char *kind; /* "column", "row" or "objective" */
    const char *name;
    /* In a model "cost", "lower", "upper", "coefficient", "integer", "offset" or "maximize", or
     * without numbers "added" or "removed". In an answer "value" or "dual". */
    const char *field;
    const char *column; /* of a coefficient, and otherwise NULL */
    double from, to;    /* NaN if there are no numbers */
};

/* The totals of one field over names that differ only in their indices, such as flow[*]. */
struct saddle_family_delta {
    const char *kind, *name, *field;
    int64_t changed;
    double from, to; /* the sums of the finite numbers, changed or not */
    double moved;    /* the sum of the finite changes' magnitudes */
};

/* Each list has the largest first. */
struct saddle_deltas {
    int64_t count, family_count;
    struct saddle_delta *each;
    struct saddle_family_delta *families;
};

struct saddle_difference {
    struct saddle_deltas model;
    bool has_answer; /* both results have a point; a line that a model lacks counts as 0 there */
    struct saddle_deltas answer;
    struct saddle_delta objective;
};

/* Lines are matched by name, and those that share a name in their order. A result may be NULL. */
struct saddle_difference *saddle_difference_create(const struct saddle_model *from,
                                                   const struct saddle_result *from_result,
                                                   const struct saddle_model *to,
                                                   const struct saddle_result *to_result,
                                                   struct saddle_error *error);
void saddle_difference_free(struct saddle_difference *difference);

/* A repair is the least weighted change of bounds that makes a model feasible, and among those the
 * one with the best objective. It takes up to three solves with crossover=on, of the models below.
 * After each of the first two, saddle_repair_next says which follows. An integer column stays
 * whole, and its bounds move by whole steps. Each solve is then optimal within its gap. */
enum saddle_repair_stage {
    SADDLE_LEAST_CHANGE = 1, /* saddle_repair_elastic */
    SADDLE_BEST_OBJECTIVE,   /* the same, after saddle_repair_confine */
    SADDLE_REPAIRED          /* the model itself */
};

/* Lets the bounds of some lines move, and overrides the rules before it. */
struct saddle_rule {
    struct saddle_choice choice;
    const char *bound;           /* "lower" or "upper"; NULL for both */
    struct saddle_number weight; /* the price of moving by a unit; 1 unless it is given */
    bool hold;                   /* they may not move after all */
};

/* With no rule at all, every bound may move at a weight of 1. */
struct saddle_rules {
    int32_t column_count, row_count;
    const struct saddle_rule *columns, *rows;
};

/* Fills in the price of moving each bound by a unit, or INFINITY where it may not move: for the
 * lower and the upper bound of each column in turn, and then for those of each row. */
bool saddle_repair_weights(const struct saddle_model *model, const struct saddle_rules *rules,
                           double *weights, struct saddle_permit permit,
                           struct saddle_error *error);

#define SADDLE_MOST_LISTED_MOVES 1000

struct saddle_repair_step {
    enum saddle_repair_stage stage;
    struct saddle_start *start; /* for its solve, or NULL */
    const char *warning;        /* a constant, or NULL */
    /* Once it is repaired, and otherwise 0: */
    double total; /* the sum of the moves, each times its weight */
    struct saddle_difference *moves;
};

/* The model with more columns, which let bounds give way. Its optimum is the least change. With
 * integers it has one more row too, which sums the changes. */
struct saddle_model *saddle_repair_elastic(const struct saddle_model *model, const double *weights,
                                           struct saddle_error *error);
/* Given an exact optimum of the elastic model, or with integers any optimum, confines it to its
 * optima, with the model's objective. */
bool saddle_repair_confine(struct saddle_model *elastic, const struct saddle_model *model,
                           const double *weights, const struct saddle_result *vertex,
                           struct saddle_error *error);
/* Whether a solve with this status has ended its stage, and is not just cut short. */
bool saddle_repair_stage_has_ended(enum saddle_status status);
/* The step that follows such a solve, which began at `start`. The last moves the model's bounds. */
struct saddle_repair_step *saddle_repair_next(struct saddle_model *model, const double *weights,
                                              enum saddle_repair_stage stage,
                                              const struct saddle_start *start,
                                              const struct saddle_result *ended,
                                              struct saddle_error *error);
void saddle_repair_step_free(struct saddle_repair_step *step);
/* The heart of that last step. It moves the bounds as a point of the elastic model says, rounded
 * outwards. That point, and its statuses unless they are NULL, then begin with a start. */
void saddle_repair_apply(struct saddle_model *model, const double *weights, double *x,
                         uint8_t *column_status, uint8_t *row_status);

#define SADDLE_DESCRIPTION_SIZE 2048

/* Writes what a fork does in words, such as "cost of gas_* × 2; add 3 rows; repair", or nothing.
 * `omitted` counts further edits that are not given. Any pointer but `text` may be NULL. With the
 * parent's model, a line that is picked by its index goes by its name. */
void saddle_describe_fork(const struct saddle_edits *edits, int64_t omitted,
                          const struct saddle_rules *rules, const struct saddle_model *model,
                          char text[SADDLE_DESCRIPTION_SIZE]);
/* The same for what a sweep varies, such as "factor on the cost of gas_*". If no edit is open,
 * those with a value or a scale count. */
void saddle_describe_sweep(const struct saddle_sweep *sweep, const struct saddle_model *model,
                           char text[SADDLE_DESCRIPTION_SIZE]);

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
/* Before the first advance: starts from this point. Either part may be NULL. With integers, x is
 * tried as a first incumbent, as it is and with its continuous columns solved anew. */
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
 * `tolerance` or `crossover`, each phase still goes on from its own state. The gaps of a search
 * count as limits. Otherwise the solve goes on from the checkpoint's point or basis. Counts and
 * seconds carry over. A solve that had ended stays ended if its point is still all that the options
 * ask for, or if a limit is still reached. After a failure the solver is as it was. */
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
 * needs more than `bytes` beyond that, which is at first the machine's memory. The tree of a search
 * counts as a factor does. */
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

/* Solving again and again ----------------------------------------------------------------------*/

/* A model that is changed and solved in a loop. Each solve goes on from the last one's basis, with
 * its factors, or for want of a basis from its point. Limits and counts are of each solve alone. */
struct saddle_live;

/* Copies the model, which is finished, and the options. */
struct saddle_live *saddle_live_create(const struct saddle_model *model,
                                       const struct saddle_options *options,
                                       struct saddle_error *error);
/* As it now is. The address stays the same, but those of its arrays do not. */
const struct saddle_model *saddle_live_model(const struct saddle_live *live);
/* The next four give up a solve that is under way. If one is refused, it changes nothing. */
bool saddle_live_change(struct saddle_live *live, const struct saddle_change *change,
                        struct saddle_error *error);
bool saddle_live_set_objective(struct saddle_live *live, bool maximize, double offset,
                               struct saddle_error *error);
bool saddle_live_set_options(struct saddle_live *live, const struct saddle_options *options,
                             struct saddle_error *error);
/* Replaces what the next solve goes on from. With NULL it begins from nothing. */
bool saddle_live_start_from(struct saddle_live *live, const struct saddle_start *start,
                            struct saddle_error *error);
/* The result is the caller's. After a failure the model is still there, and can be solved. */
struct saddle_result *saddle_live_solve(struct saddle_live *live, struct saddle_error *error);
/* The same in pieces: begins a solve or goes on with it, for about `seconds`. Gives
 * SADDLE_EVENT_WORKING, SADDLE_EVENT_FAILED, or SADDLE_EVENT_DONE with the result. */
enum saddle_event saddle_live_advance_for(struct saddle_live *live, double seconds,
                                          struct saddle_result **result,
                                          struct saddle_error *error);
void saddle_live_free(struct saddle_live *live);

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
