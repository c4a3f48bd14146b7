/* Gathers numbers that may have changed, with their totals by family, and sorts them. */
#ifndef SADDLE_WHAT_IF_DELTA_LIST_H
#define SADDLE_WHAT_IF_DELTA_LIST_H

#include "saddle.h"
#include "support/memory.h"

/* Begin with `noise` alone set. */
struct delta_list {
    double noise; /* a change below this share of its number is not one */
    struct saddle_delta *deltas;
    int64_t count, capacity;
    struct saddle_strings *family_keys;
    struct saddle_family_delta *families; /* one for each key */
    int64_t family_capacity;
    char *free_text; /* in the pool */
    size_t text_room;
    struct pool pool; /* has the names; `failed` stands for the whole list */
};

/* Its `kind` and `field` are constants. Its names are copied. */
void delta_list_add(struct delta_list *list, struct saddle_delta delta);
/* What it gives lasts until `list->pool` is freed, and nothing else is left to free. */
struct saddle_deltas delta_list_finish(struct delta_list *list);

#endif
