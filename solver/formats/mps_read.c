/* The structure of an MPS file: comments, sections and the objective's sense. */
#include "formats/mps_records.h"
#include "model/model.h"
#include "support/error.h"
#include "support/memory.h"
#include "support/string_list.h"

#include <string.h>
#include <strings.h>

struct section {
    const char *name;
    record_reader *read;
    const char *refused; /* what its records would be */
};

struct file {
    struct mps mps;
    const struct section *section;
    bool sense_given, comment_says_maximize, ended;
};

#define FAIL(...) fail_at_line(mps->builder->error, mps->lines->number, __VA_ARGS__)

static enum record read_sense(struct mps *mps, const struct fields *fields)
{
    static const char *const words[] = {"MIN", "MINIMIZE", "MINIMISE",
                                        "MAX", "MAXIMIZE", "MAXIMISE"};
    for (int k = 0; fields->count == 1 && k < COUNT_OF(words); k++) {
        if (field_is(fields->at[0], words[k])) {
            mps->builder->model.maximize = k >= 3;
            return RECORD_READ;
        }
    }
    FAIL("OBJSENSE must be MAX or MIN, not '%.*s'", QUOTE(fields->at[0]));
    return RECORD_FAILED;
}

static enum record read_objective_name(struct mps *mps, const struct fields *fields)
{
    struct field first = fields->at[0], last = fields->at[fields->count - 1];
    size_t length = (size_t)(last.text - first.text) + last.length;
    if (mps->objective >= 0 && strings_find(mps->free_rows, first.text, length) != mps->objective) {
        FAIL("OBJNAME must come before ROWS");
        return RECORD_FAILED;
    }
    bool ok = strings_add(&mps->objective_name, first.text, length, mps->builder->error);
    return ok ? RECORD_READ : RECORD_FAILED;
}

static const struct section SECTIONS[] = {
    {"NAME", NULL, NULL},
    {"ENDATA", NULL, NULL},
    {"OBJSENSE", read_sense, NULL},
    {"OBJSENS", read_sense, NULL},
    {"OBJNAME", read_objective_name, NULL},
    {"ROWS", read_row, NULL},
    {"LAZYCONS", read_row, NULL},
    {"USERCUTS", read_user_cut, NULL},
    {"COLUMNS", read_column, NULL},
    {"RHS", read_rhs, NULL},
    {"RANGES", read_range, NULL},
    {"BOUNDS", read_bound, NULL},
    {"QUADOBJ", NULL, "quadratic objectives"},
    {"QMATRIX", NULL, "quadratic objectives"},
    {"QSECTION", NULL, "quadratic terms"},
    {"QCMATRIX", NULL, "quadratic constraints"},
    {"CSECTION", NULL, "conic constraints"},
    {"SOS", NULL, "SOS constraints"},
    {"SETS", NULL, "SOS constraints"},
    {"INDICATORS", NULL, "indicator constraints"},
    {"GENCONS", NULL, "general constraints"},
    {"PWLOBJ", NULL, "piecewise-linear objectives"},
};

/* Whether the section holds the model's rows, columns or bounds. */
static bool is_data(const struct section *section)
{
    return section && section->read && section->read != read_sense &&
           section->read != read_objective_name;
}

/* Typed files indent headers and leave records unindented, and "RHS" is a common set name. So a
 * header is told by its word and by how much follows it. */
static const struct section *header_of(const struct file *file, const char *line,
                                       const struct fields *fields)
{
    if (is_data(file->section) && fields->count > (is_blank(*line) ? 1 : 2))
        return NULL;
    for (int k = 0; k < COUNT_OF(SECTIONS); k++)
        if (field_is(fields->at[0], SECTIONS[k].name))
            return &SECTIONS[k];
    return NULL;
}

static bool enter_section(struct file *file, const struct section *section, struct fields *fields)
{
    file->section = section;
    file->ended |= strcmp(section->name, "ENDATA") == 0;
    file->sense_given |= section->read == read_sense;
    if (fields->count == 1 || !section->read || is_data(section))
        return true;
    memmove(fields->at, fields->at + 1, (size_t)--fields->count * sizeof *fields->at);
    return section->read(&file->mps, fields) == RECORD_READ;
}

static void read_comment(struct file *file, char *comment)
{
    comment = skip_blanks(comment);
    if (strncasecmp(comment, "SENSE:", 6) == 0)
        file->comment_says_maximize = strncasecmp(skip_blanks(comment + 6), "Max", 3) == 0;
    if (strncmp(comment, "Format:     F", 13) == 0 && strstr(comment, " MPS"))
        file->mps.from_glpk = true;
}

static bool read_record(struct file *file, const char *line, const struct fields *words)
{
    struct mps *mps = &file->mps;
    if (file->section && file->section->refused)
        return refuse_part(mps->builder, mps->lines->number, file->section->refused);
    if (file->ended)
        return model_warn(&mps->builder->model, mps->builder->error,
                          "text after ENDATA is ignored");
    if (!file->section || !file->section->read ||
        (words->count == 1 && !is_blank(*line) && is_data(file->section)))
        return FAIL("'%.*s' is not a section of an MPS file", QUOTE(words->at[0]));
    struct fields cards;
    record_reader *read = file->section->read;
    enum record record = RECORD_MISFIT;
    if (mps->spaces_seen && split_fixed(line, &cards) && cards.count > 0)
        record = read(mps, &cards);
    if (record == RECORD_MISFIT)
        record = read(mps, words);
    if (record != RECORD_MISFIT || !split_fixed(line, &cards) || cards.count == 0)
        return record == RECORD_READ;
    struct saddle_error as_words = *mps->builder->error;
    record = read(mps, &cards);
    if (record == RECORD_MISFIT && !mps->spaces_seen)
        *mps->builder->error = as_words;
    mps->spaces_seen = true;
    return record == RECORD_READ;
}

static bool read_lines(struct file *file)
{
    struct mps *mps = &file->mps;
    for (char *line; (line = lines_next(mps->lines));) {
        struct fields words;
        split_free(line, &words);
        if (words.count == 0)
            continue;
        /* Indented, a '*' may also begin a name. */
        if (*line == '*' ||
            (words.at[0].text[0] == '*' && (words.at[0].length == 1 || !file->section))) {
            read_comment(file, skip_blanks(line) + 1);
            continue;
        }
        const struct section *header = header_of(file, line, &words);
        if (header && file->ended && header->read)
            return FAIL("%s follows ENDATA: the file holds more than one model", header->name);
        if (header ? !enter_section(file, header, &words) : !read_record(file, line, &words))
            return false;
    }
    return !mps->lines->failed &&
           (file->ended || FAIL("the file ends without ENDATA; is it cut short?"));
}

bool read_mps(struct lines *lines, struct builder *builder)
{
    struct file file = {.mps = {.builder = builder, .lines = lines, .objective = -1, .column = -1}};
    builder->warn_of_repeats = true;
    bool ok = read_lines(&file) && mps_finish(&file.mps);
    if (ok && !file.sense_given && file.comment_says_maximize) {
        builder->model.maximize = true;
        ok = model_warn(&builder->model, builder->error,
                        "the objective is maximised because of the comment *SENSE:Maximize, which "
                        "other solvers ignore");
    } else if (ok && !file.sense_given && file.mps.from_glpk) {
        ok = model_warn(&builder->model, builder->error,
                        "GLPK does not record the objective's sense in MPS files; it is minimised "
                        "unless the option sense says otherwise");
    }
    saddle_strings_free(file.mps.free_rows);
    saddle_strings_free(file.mps.objective_name);
    for (int kind = 0; kind < SET_KINDS; kind++)
        saddle_strings_free(file.mps.sets[kind]);
    return ok;
}
