/* Gathers numbers that may have changed, with their totals by family, and ranks them. */
#ifndef PROTO_CHANGE_LIST_H
#define PROTO_CHANGE_LIST_H

#include "proto/convert.h"

/* `kind` and `field` are constants. `from` is NaN if there are no numbers. */
struct change {
    const char *kind, *name, *field, *column;
    double from, to;
};

/* Begin with `noise` alone set. */
struct change_list {
    double noise; /* a change below this share of its number is not one */
    struct change *changes;
    size_t count, capacity;
    struct saddle_strings *family_keys;
    Saddle__Family *families; /* one for each key */
    size_t family_capacity;
    struct arena scratch; /* `failed` stands for the whole list */
};

void change_list_add(struct change_list *list, struct change change);
/* Frees the list, and gives one page of it from `arena`. */
Saddle__Changes *change_list_finish(struct change_list *list, struct arena *arena,
                                    struct page page);
Saddle__Change *change_to_message(struct arena *arena, struct change change);

#endif
