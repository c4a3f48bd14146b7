#include "proto/tables.h"

#include "proto/codec.h"
#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/output.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The rows, or the columns, of a result. */
struct part {
    const char *kind;
    char prefix;
    size_t count, named;
    char **names;
    const double *values, *duals, *ray;
    char **statuses; /* NULL unless it is a vertex */
};

static struct part part_of(const Saddle__Result *r, bool rows)
{
    const double *ray =
        r->n_ray > 0 && rows == (strcmp(r->status, "primal_infeasible") == 0) ? r->ray : NULL;
    return rows
               ? (struct part){"row",          'r',          r->n_y,
                               r->n_row_names, r->row_names, r->row_activities,
                               r->y,           ray,          r->n_row_status ? r->row_status : NULL}
               : (struct part){"column",
                               'x',
                               r->n_x,
                               r->n_column_names,
                               r->column_names,
                               r->x,
                               r->reduced_costs,
                               ray,
                               r->n_column_status ? r->column_status : NULL};
}

static const char *name_in(const struct part *part, size_t index, char spare[SADDLE_NUMBER_SIZE])
{
    if (index < part->named)
        return part->names[index];
    snprintf(spare, SADDLE_NUMBER_SIZE, "%c%zu", part->prefix, index);
    return spare;
}

/* An apostrophe keeps a spreadsheet from running a name as a formula. */
static void write_csv_text(struct output *out, const char *text)
{
    bool formula = *text && strchr("=+-@\t\r", *text),
         quoted = formula || strpbrk(text, ",;\"\r\n");
    output_text(out, !quoted ? "" : formula ? "\"'" : "\"");
    for (; *text; text++)
        output_bytes(out, *text == '"' ? "\"\"" : text, 1 + (*text == '"'));
    output_text(out, quoted ? "\"" : "");
}

static void write_csv_part(struct output *out, struct part part, bool ray_column)
{
    char spare[SADDLE_NUMBER_SIZE];
    for (size_t k = 0; k < part.count && !out->failed; k++) {
        const double *cells[] = {part.values, part.duals, part.ray};
        output_text(out, part.kind);
        output_text(out, ",");
        write_csv_text(out, name_in(&part, k, spare));
        for (int cell = 0; cell < 2 + ray_column; cell++) {
            output_text(out, ",");
            if (cells[cell])
                output_number(out, cells[cell][k]);
        }
        if (part.statuses) {
            output_text(out, ",");
            write_csv_text(out, part.statuses[k]);
        }
        output_text(out, "\n");
    }
}

static void write_sol(struct output *out, const Saddle__Result *result)
{
    struct part part = part_of(result, false);
    char spare[SADDLE_NUMBER_SIZE];
    output_text(out, "# Status = ");
    output_text(out, result->status);
    output_text(out, "\n# Objective value = ");
    output_number(out, result->primal_objective);
    for (size_t j = 0; j < part.count && !out->failed; j++) {
        const char *name = name_in(&part, j, spare);
        output_text(out, *name == '#' || *name == '\0' ? "\n_" : "\n");
        for (; *name; name++)
            output_bytes(out, (unsigned char)*name <= ' ' ? "_" : name, 1);
        output_text(out, " ");
        output_number(out, part.values[j]);
    }
    output_text(out, "\n");
}

static bool add_names(struct saddle_strings **list, struct part part, struct saddle_error *error)
{
    for (size_t k = 0; k < part.named; k++)
        if (!saddle_strings_add(list, part.names[k], error))
            return false;
    return true;
}

/* A basis file needs nothing of the model but its names. */
static bool write_basis(const Saddle__Result *result, struct saddle_sink sink,
                        struct saddle_error *error)
{
    struct arena arena = {0};
    struct saddle_model named = {.rows = (int32_t)result->n_row_status,
                                 .columns = (int32_t)result->n_column_status};
    const uint8_t *columns =
        statuses_from_words(&arena, result->column_status, result->n_column_status);
    const uint8_t *rows = statuses_from_words(&arena, result->row_status, result->n_row_status);
    bool ok = arena_check(&arena, error) &&
              add_names(&named.column_names, part_of(result, false), error) &&
              add_names(&named.row_names, part_of(result, true), error) &&
              saddle_basis_write(&named, columns, rows, sink, error);
    saddle_strings_free(named.column_names);
    saddle_strings_free(named.row_names);
    arena_free(&arena);
    return ok;
}

bool write_result(const Saddle__Result *result, enum result_format format, struct saddle_sink sink,
                  struct saddle_error *error)
{
    struct output out = {.sink = sink, .error = error};
    if (format == RESULT_JSON)
        return json_encode(&result->base, sink, error);
    if (format == RESULT_BASIS)
        return write_basis(result, sink, error);
    if (format == RESULT_SOL) {
        write_sol(&out, result);
    } else {
        output_text(&out, "kind,name,value,dual");
        output_text(&out, result->n_ray ? ",ray\n" : result->vertex ? ",status\n" : "\n");
        write_csv_part(&out, part_of(result, false), result->n_ray > 0);
        write_csv_part(&out, part_of(result, true), result->n_ray > 0);
    }
    return output_flush(&out);
}

/* These two write a cell after the first of its line. NULL and NaN leave it empty. */
static void write_text_cell(struct output *out, const char *text)
{
    output_text(out, ",");
    write_csv_text(out, text ? text : "");
}

static void write_number_cell(struct output *out, double number)
{
    output_text(out, ",");
    if (!isnan(number))
        output_number(out, number);
}

bool write_ranging_csv(const Saddle__Ranging *ranging, struct saddle_sink sink,
                       struct saddle_error *error)
{
    struct output out = {.sink = sink, .error = error};
    output_text(&out, "kind,name,field,value,from,to,price,status,one_sided\n");
    for (size_t k = 0; k < ranging->n_entries; k++) {
        const Saddle__Range *range = ranging->entries[k];
        const double numbers[] = {range->value, range->from, range->to, range->price};
        write_csv_text(&out, range->kind);
        write_text_cell(&out, range->name);
        write_text_cell(&out, range->field);
        for (int cell = 0; cell < 4; cell++)
            write_number_cell(&out, numbers[cell]);
        write_text_cell(&out, range->status);
        output_text(&out, range->one_sided ? ",true\n" : ",false\n");
    }
    return output_flush(&out);
}

bool write_sweep_csv(const Saddle__Sweep *sweep, struct saddle_sink sink,
                     struct saddle_error *error)
{
    struct output out = {.sink = sink, .error = error};
    output_text(&out, "value,job,status,objective");
    for (size_t k = 0; k < sweep->n_headings; k++)
        write_text_cell(&out, sweep->headings[k]);
    for (size_t line = 0; line < sweep->n_jobs; line++) {
        const Saddle__SweepJob *job = sweep->jobs[line];
        output_text(&out, "\n");
        output_number(&out, job->value);
        write_text_cell(&out, job->id);
        write_text_cell(&out, job->status ? job->status : job->state);
        write_number_cell(&out, job->has_objective ? job->objective : NAN);
        for (size_t k = 0; k < sweep->n_headings; k++)
            write_number_cell(&out, k < job->n_chosen ? job->chosen[k] : NAN);
    }
    output_text(&out, "\n");
    return output_flush(&out);
}

/* The fields that stored points have. Without a point, their names. */
static void write_trace_line(struct output *out, const Saddle__TracePoint *point, bool is_search)
{
    for (field *f = saddle__trace_point__descriptor.fields; strcmp(f->name, "seconds_left") != 0;
         f++) {
        output_text(out, f->id > 1 ? "," : "");
        const void *value = point ? field_element(&point->base, f, 0) : NULL;
        if (!value)
            output_text(out, f->name);
        else if (f->type == PROTOBUF_C_TYPE_INT64)
            output_number(out, (double)*(const int64_t *)value);
        else if (isfinite(*(const double *)value))
            output_number(out, *(const double *)value);
    }
    output_text(out, ",");
    output_text(out, point ? point->phase : "phase");
    if (is_search && point) {
        write_number_cell(out, isinf(point->mip_gap) ? NAN : point->mip_gap);
        write_number_cell(out, (double)point->nodes);
    } else if (is_search) {
        output_text(out, ",mip_gap,nodes");
    }
    output_text(out, "\n");
}

bool write_trace_csv(const Saddle__Trace *trace, struct saddle_sink sink,
                     struct saddle_error *error)
{
    struct output out = {.sink = sink, .error = error};
    bool is_search = trace->n_points > 0 && trace->points[0]->has_nodes;
    write_trace_line(&out, NULL, is_search);
    for (size_t k = 0; k < trace->n_points; k++)
        write_trace_line(&out, trace->points[k], is_search);
    return output_flush(&out);
}
