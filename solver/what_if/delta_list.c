#include "what_if/delta_list.h"

#include "support/numeric.h"
#include "support/utf8.h"

#include <ctype.h>
#include <stdlib.h>

enum {
    LONGEST_FAMILY = 200,
    TEXT_BLOCK = 16384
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
        stem = (size_t)utf8_prefix(name, LONGEST_FAMILY);
        ending = "*";
    }
    for (size_t k = 0; k < stem; k++) {
        bool is_index = has_digits && isdigit((unsigned char)name[k]);
        if (!is_index || k == 0 || !isdigit((unsigned char)name[k - 1]))
            *family++ = (char)(is_index ? '*' : name[k]);
    }
    memcpy(family, ending, strlen(ending) + 1);
}

static const char *keep_text(struct delta_list *list, const char *text)
{
    size_t size = text ? strlen(text) + 1 : 0;
    if (size > list->text_room) {
        list->free_text = pool_allocate(&list->pool, 1, size + TEXT_BLOCK);
        list->text_room = list->free_text ? size + TEXT_BLOCK : 0;
    }
    if (!text || !list->free_text)
        return NULL;
    list->free_text += size;
    list->text_room -= size;
    return memcpy(list->free_text - size, text, size);
}

static struct saddle_family_delta *family_of(struct delta_list *list,
                                             const struct saddle_delta *delta)
{
    char key[2 * LONGEST_FAMILY],
        *name = stpcpy(stpcpy(stpcpy(key, delta->kind), delta->field), ":");
    struct saddle_error no_memory;
    write_family(delta->name, name);
    int32_t index = saddle_strings_find(list->family_keys, key);
    if (index >= 0)
        return &list->families[index];
    index = saddle_strings_count(list->family_keys);
    if (!RESERVE(list->families, list->family_capacity, (int64_t)index + 1) ||
        !saddle_strings_add(&list->family_keys, key, &no_memory))
        return NULL;
    list->families[index] =
        (struct saddle_family_delta){delta->kind, keep_text(list, name), .field = delta->field};
    return &list->families[index];
}

/* A line that only one model has is the largest kind of change. */
static double size_of(const struct saddle_delta *delta)
{
    return isnan(delta->to - delta->from) ? INFINITY : fabs(delta->to - delta->from);
}

void delta_list_add(struct delta_list *list, struct saddle_delta delta)
{
    struct saddle_family_delta *family = list->pool.failed ? NULL : family_of(list, &delta);
    if (!family || !RESERVE(list->deltas, list->capacity, list->count + 1)) {
        list->pool.failed = true;
        return;
    }
    family->from += finite_or_zero(delta.from);
    family->to += finite_or_zero(delta.to);
    if (delta.from == delta.to || size_of(&delta) <= list->noise * fabs(finite_or_zero(delta.from)))
        return;
    family->changed++;
    family->moved += finite_or_zero(size_of(&delta));
    delta.name = keep_text(list, delta.name);
    delta.column = keep_text(list, delta.column);
    list->deltas[list->count++] = delta;
}

struct ranked {
    double size;
    int64_t index;
};

/* Ties keep the order in which they were added. */
static int by_falling_size(const void *a, const void *b)
{
    const struct ranked *one = a, *other = b;
    return one->size != other->size ? (one->size < other->size) - (one->size > other->size)
                                    : (one->index > other->index) - (one->index < other->index);
}

static void *in_order(struct pool *pool, const void *elements, size_t size, struct ranked *order,
                      int64_t count)
{
    char *sorted = pool_allocate(pool, count, size);
    qsort(order, (size_t)count, sizeof *order, by_falling_size);
    for (int64_t k = 0; sorted && k < count; k++)
        memcpy(sorted + (size_t)k * size, (const char *)elements + (size_t)order[k].index * size,
               size);
    return sorted;
}

struct saddle_deltas delta_list_finish(struct delta_list *list)
{
    int32_t families = saddle_strings_count(list->family_keys);
    struct saddle_deltas all = {.count = list->count};
    struct ranked *order = malloc(((size_t)more(list->count, families) + 1) * sizeof *order);
    list->pool.failed |= !order;
    if (order) {
        for (int64_t k = 0; k < list->count; k++)
            order[k] = (struct ranked){size_of(&list->deltas[k]), k};
        all.each = in_order(&list->pool, list->deltas, sizeof *all.each, order, all.count);
        for (int32_t k = 0; k < families; k++)
            if (list->families[k].changed > 0)
                order[all.family_count++] = (struct ranked){list->families[k].moved, k};
        all.families =
            in_order(&list->pool, list->families, sizeof *all.families, order, all.family_count);
    }
    free(order);
    free(list->deltas);
    free(list->families);
    saddle_strings_free(list->family_keys);
    return all;
}
