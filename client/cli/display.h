/* What a person sees of a solve. Progress goes to standard error, and results to standard output.
 */
#ifndef CLI_DISPLAY_H
#define CLI_DISPLAY_H

#include "client/cli/arguments.h"
#include "proto/clock.h"
#include "saddle.pb-c.h"

#include <signal.h>

/* Makes SIGINT and SIGTERM set `interrupted`. A second signal ends the program. */
void catch_interrupts(void);
extern volatile sig_atomic_t interrupted;

/* On a terminal the last row is redrawn as it changes. In a pipe only the lasting rows are printed.
 */
struct progress_table {
    bool quiet, started, row_is_open;
    double drawn_at, lasting_at;
};

void progress_table_show(struct progress_table *table, const Saddle__TracePoint *point);
/* Call before printing anything else. */
void progress_table_end(struct progress_table *table);

/* `text` without control characters, cut to `width` characters and padded to it if that is above 0.
 */
void print_text(const char *text, int width);
void print_warnings(char **warnings, size_t count);
void print_conflict(const Saddle__Conflict *conflict, size_t most);
void print_change(const Saddle__Change *change);
void print_repair(const Saddle__RepairReport *repair);
void print_json(const ProtobufCMessage *message);

#define OUTPUT_FLAGS                                                                               \
    {"output", "FILE", "write the solution as .json, .csv or .sol, by its extension", 'o'},        \
    {                                                                                              \
        "write-basis", "FILE", "write the basis of the vertex, in the MPS basis format", 0         \
    }

/* Whether either of those is given. */
bool writes_files(const struct arguments *arguments);
/* Checks them before any time is spent. Complains and returns false if they cannot work. */
bool output_is_usable(const struct arguments *arguments);
/* Prints the result as --json and those flags say, and returns the exit code for its status.
 */
int report_result(const struct arguments *arguments, const Saddle__Result *result);

/* A model that is infeasible or unbounded has none to show. A job that has not ended has no status.
 */
bool has_objective(const char *status);
/* Leaves out what is not known yet. */
void print_search(double incumbent, double bound);
void print_objective(double objective, double primal, double dual, double gap);

#endif
