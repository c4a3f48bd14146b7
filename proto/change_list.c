#include "proto/change_list.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_FAMILY = 200
};

/* flow[a,b] and flow(a,b) belong to flow[*] and flow(*), x_12_3 to x_*_*, and gas_day to gas_*. */
static void write_family(const char *name, char family[LONGEST_FAMILY + 4])
{
    size_t stem = strcspn(name, "[(");
    bool has_digits = !name[stem] && strpbrk(name, "0123456789");
    if (!name[stem] && !has_digits)
        stem = strcspn(name, "_");
    const char *ending = !name[stem]         ? ""
                         : name[stem] == '[' ? "[*]"
                         : name[stem] == '(' ? "(*)"
                                             : "_*";
    if (stem > LONGEST_FAMILY) {
        for (stem = LONGEST_FAMILY; (name[stem] & 0xc0) == 0x80;)
            stem--;
        ending = "*";
    }
    for (size_t k = 0; k < stem; k++) {
        bool is_index = has_digits && isdigit((unsigned char)name[k]);
        if (!is_index || k == 0 || !isdigit((unsigned char)name[k - 1]))
            *family++ = (char)(is_index ? '*' : name[k]);
    }
    memcpy(family, ending, strlen(ending) + 1);
}

/* Makes room for the element at `index`. */
static bool grow(void *array, size_t *capacity, size_t index, size_t size)
{
    if (index < *capacity)
        return true;
    void *larger = realloc(*(void **)array, (2 * index + 64) * size);
    if (larger) {
        *(void **)array = larger;
        *capacity = 2 * index + 64;
    }
    return larger != NULL;
}

static Saddle__Family *family_of(struct change_list *list, const struct change *change)
{
    char key[2 * LONGEST_FAMILY],
        *name = stpcpy(stpcpy(stpcpy(key, change->kind), change->field), ":");
    struct saddle_error no_memory;
    write_family(change->name, name);
    int32_t index = saddle_strings_find(list->family_keys, key);
    if (index >= 0)
        return &list->families[index];
    index = saddle_strings_count(list->family_keys);
    if (!grow(&list->families, &list->family_capacity, (size_t)index, sizeof *list->families) ||
        !saddle_strings_add(&list->family_keys, key, &no_memory))
        return NULL;
    Saddle__Family *family = &list->families[index];
    saddle__family__init(family);
    family->kind = (char *)change->kind;
    family->field = (char *)change->field;
    family->name = arena_text(&list->scratch, name);
    family->has_changed = family->has_from = family->has_to = family->has_moved = true;
    return family;
}

static double finite_part(double number)
{
    return isfinite(number) ? number : 0;
}

/* A line that only one model has is the largest kind of change. */
static double size_of(const struct change *change)
{
    return isnan(change->to - change->from) ? INFINITY : fabs(change->to - change->from);
}

void change_list_add(struct change_list *list, struct change change)
{
    Saddle__Family *family = list->scratch.failed ? NULL : family_of(list, &change);
    if (!family || !grow(&list->changes, &list->capacity, list->count, sizeof change)) {
        list->scratch.failed = true;
        return;
    }
    family->from += finite_part(change.from);
    family->to += finite_part(change.to);
    if (change.from == change.to ||
        size_of(&change) <= list->noise * fabs(finite_part(change.from)))
        return;
    family->changed++;
    family->moved += finite_part(size_of(&change));
    change.name = arena_text(&list->scratch, change.name);
    change.column = arena_text(&list->scratch, change.column);
    list->changes[list->count++] = change;
}

Saddle__Change *change_to_message(struct arena *arena, struct change change)
{
    Saddle__Change *message = NEW_MESSAGE(arena, change);
    if (!message)
        return NULL;
    message->kind = (char *)change.kind;
    message->field = (char *)change.field;
    message->name = arena_text(arena, change.name);
    message->column = arena_text(arena, change.column);
    if (!isnan(change.from)) {
        SET(message, from, change.from);
        SET(message, to, change.to);
        SET(message, change, change.to - change.from);
    }
    return message;
}

/* Ties keep the order in which they were added, so that pages fit together. */
static int by_falling_size(const void *a, const void *b)
{
    const struct change *one = *(struct change *const *)a, *other = *(struct change *const *)b;
    double first = size_of(one), second = size_of(other);
    return first != second ? (first < second) - (first > second) : (one > other) - (one < other);
}

static int by_falling_move(const void *a, const void *b)
{
    const Saddle__Family *one = *(Saddle__Family *const *)a, *other = *(Saddle__Family *const *)b;
    return one->moved != other->moved ? (one->moved < other->moved) - (one->moved > other->moved)
                                      : (one > other) - (one < other);
}

static void add_changes(Saddle__Changes *message, struct change_list *list, struct arena *arena,
                        struct page page)
{
    const struct change **order = arena_array(&list->scratch, list->count, sizeof(void *));
    SET(message, total, (int64_t)list->count);
    message->n_changes = page_size(page, message->total);
    message->changes = arena_array(arena, message->n_changes, sizeof(void *));
    if (!order || !message->changes)
        return;
    for (size_t k = 0; k < list->count; k++)
        order[k] = &list->changes[k];
    qsort(order, list->count, sizeof(void *), by_falling_size);
    for (size_t k = 0; k < message->n_changes; k++)
        message->changes[k] = change_to_message(arena, *order[(size_t)page.offset + k]);
}

static void add_families(Saddle__Changes *message, struct change_list *list, struct arena *arena,
                         struct page page)
{
    size_t all = (size_t)saddle_strings_count(list->family_keys), count = 0;
    Saddle__Family **order = arena_array(&list->scratch, all, sizeof(void *));
    for (size_t k = 0; order && k < all; k++)
        if (list->families[k].changed > 0)
            order[count++] = &list->families[k];
    SET(message, total_families, (int64_t)count);
    message->n_families = page_size(page, message->total_families);
    message->families = arena_array(arena, message->n_families, sizeof(void *));
    if (!order || !message->families)
        return;
    qsort(order, count, sizeof(void *), by_falling_move);
    for (size_t k = 0; k < message->n_families; k++) {
        Saddle__Family family = *order[(size_t)page.offset + k];
        family.name = arena_text(arena, family.name);
        message->families[k] = arena_copy(arena, &family, sizeof family);
    }
}

Saddle__Changes *change_list_finish(struct change_list *list, struct arena *arena, struct page page)
{
    Saddle__Changes *message = list->scratch.failed ? NULL : NEW_MESSAGE(arena, changes);
    if (message) {
        add_changes(message, list, arena, page);
        add_families(message, list, arena, page);
    }
    arena->failed |= list->scratch.failed;
    free(list->changes);
    free(list->families);
    saddle_strings_free(list->family_keys);
    arena_free(&list->scratch);
    return arena->failed ? NULL : message;
}
