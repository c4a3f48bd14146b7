/* Results, ranges, sweeps and traces as text for spreadsheets and other solvers. docs/formats.md
 * describes them. */
#ifndef PROTO_TABLES_H
#define PROTO_TABLES_H

#include "saddle.h"
#include "saddle.pb-c.h"

/* The formats of a result, in the order of RESULT_FORMATS. */
enum result_format {
    RESULT_JSON,
    RESULT_CSV,
    RESULT_SOL,
    RESULT_BASIS /* only of a vertex */
};
#define RESULT_FORMATS "json|csv|sol|bas"

bool write_result(const Saddle__Result *result, enum result_format format, struct saddle_sink sink,
                  struct saddle_error *error);
bool write_ranging_csv(const Saddle__Ranging *ranging, struct saddle_sink sink,
                       struct saddle_error *error);
bool write_sweep_csv(const Saddle__Sweep *sweep, struct saddle_sink sink,
                     struct saddle_error *error);
bool write_trace_csv(const Saddle__Trace *trace, struct saddle_sink sink,
                     struct saddle_error *error);

#endif
