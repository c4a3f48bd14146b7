/* The data lines of an MPS file: what each section's records mean. */
#ifndef SADDLE_FORMATS_MPS_RECORDS_H
#define SADDLE_FORMATS_MPS_RECORDS_H

#include "formats/mps_fields.h"
#include "formats/readers.h"

enum mps_set {
    SET_RHS,
    SET_RANGES,
    SET_BOUNDS,
    SET_KINDS
};

enum {
    PLACES_REMEMBERED = 32
};

struct mps {
    struct builder *builder;
    struct lines *lines;
    struct saddle_strings *free_rows;       /* N rows and user cuts, which the model leaves out */
    struct saddle_strings *objective_name;  /* from OBJNAME */
    struct saddle_strings *sets[SET_KINDS]; /* the first name is the set in use */
    int32_t objective;                      /* in `free_rows`, or -1 */
    int32_t column;                         /* the one being read, or -1 */
    int32_t columns_from_bounds;
    /* Where to look for a name first. A column's k-th row tends to follow that of the column
     * before, and a right-hand side or a bound the last one. */
    int32_t last_rows[PLACES_REMEMBERED], last_bounded;
    int64_t first_entry; /* of the column being read */
    bool integer;        /* between INTORG and INTEND */
    bool from_glpk;
    bool spaces_seen; /* a name has held a space, so fixed format is tried first */
};

/* A record that MISFITs has changed nothing but the error, and may be tried split another way. */
enum record {
    RECORD_READ,
    RECORD_MISFIT,
    RECORD_FAILED
};

typedef enum record record_reader(struct mps *mps, const struct fields *fields);

record_reader read_row, read_user_cut, read_column, read_rhs, read_range, read_bound;

/* Turns the row types, right-hand sides and ranges into bounds, and applies default bounds. */
bool mps_finish(struct mps *mps);

#endif
