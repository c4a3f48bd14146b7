/* Between messages and libsaddle's types. Messages made here point into their sources. */
#ifndef PROTO_CONVERT_H
#define PROTO_CONVERT_H

#include "mp_model.pb-c.h"
#include "proto/arena.h"
#include "saddle.pb-c.h"

/* A part of a list. */
struct page {
    int64_t offset, limit;
};

static inline size_t page_size(struct page page, int64_t total)
{
    int64_t left = total > page.offset ? total - page.offset : 0;
    return (size_t)(left < page.limit ? left : page.limit);
}

/* model.c and mp_model.c. The models come out finished. `limits` may be NULL. */
struct saddle_model *model_from_message(const Saddle__Model *message,
                                        const struct saddle_options *options,
                                        const struct saddle_limits *limits,
                                        struct saddle_error *error);
struct saddle_model *model_from_mp_model(const Mp__Model *message,
                                         const struct saddle_options *options,
                                         const struct saddle_limits *limits,
                                         struct saddle_error *error);
int32_t integer_count(const struct saddle_model *model);
Saddle__Model *model_to_message(struct arena *arena, const struct saddle_model *model);

/* options.c. Sets the options that the message has, if there is one. */
bool options_from_message(struct saddle_options *options, const Saddle__Options *message,
                          struct saddle_error *error);
Saddle__Options *options_to_message(struct arena *arena, const struct saddle_options *options);
/* Sets in `options` those that are set in `overrides`. */
void options_overlay(struct saddle_options *options, const struct saddle_options *overrides);
/* As they are stored: name=value, one to a line. NULL if the arena fails. */
char *options_to_text(struct arena *arena, const struct saddle_options *options);
/* Leaves out the one named `except`, which may be NULL. */
struct saddle_options *options_from_text(const char *text, const char *except,
                                         struct saddle_error *error);
enum {
    OPTIONS_TEXT_SIZE = 4096
};

/* result.c */
char **strings_to_array(struct arena *arena, const struct saddle_strings *list, size_t *count);
Saddle__Conflict *conflict_to_message(struct arena *arena, const struct saddle_conflict *conflict,
                                      const struct saddle_model *model);
/* Sorts indices by the falling magnitude of their weights. */
void sort_heaviest_first(int32_t *indices, int32_t count, const double *weights);
/* An enum saddle_basis_status, or -1. */
int status_named(const char *word);
/* Both give NULL if the arena fails. */
char **statuses_to_words(struct arena *arena, const uint8_t *statuses, size_t count);
uint8_t *statuses_from_words(struct arena *arena, char **words, size_t count);
/* They get no reasons. */
Saddle__Phase **phases_to_messages(struct arena *arena, const struct saddle_phase_summary *phases,
                                   int32_t count, size_t *made);
/* Each has all that the one before has. */
enum result_detail {
    SUMMARY_ONLY,
    WITH_VECTORS,
    WITH_NAMES
};
Saddle__Result *result_to_message(struct arena *arena, const struct saddle_result *result,
                                  const struct saddle_model *model, enum result_detail detail);
void progress_to_message(Saddle__TracePoint *point, const struct saddle_progress *progress);

#endif
