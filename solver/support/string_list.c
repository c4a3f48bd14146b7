#include "support/string_list.h"

#include "support/error.h"
#include "support/memory.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

struct slot {
    uint32_t hash : 31, is_repeated : 1;
    int32_t position; /* index + 1, or 0 if the slot is empty */
};

struct saddle_strings {
    int32_t count;
    struct families *families; /* if not NULL, it has all the strings, and `text` has none */
    char *text;
    int64_t *starts; /* count + 1 offsets into `text` */
    int64_t text_capacity, starts_capacity;
    struct slot *slots; /* may be NULL until the list is searched or added to */
    size_t slot_count;  /* a power of two */
};

/* Seeded by the list's address, so that nobody can prepare names that collide. */
static uint32_t hash_of(const struct saddle_strings *list, const char *text, size_t length)
{
    return (uint32_t)XXH3_64bits_withSeed(text, length, (uintptr_t)list) >> 1;
}

static struct saddle_span span_at(const struct saddle_strings *list, int32_t index)
{
    const char *text = saddle_strings_at(list, index);
    return (struct saddle_span){
        text, list->families ? strlen(text)
                             : (size_t)(list->starts[index + 1] - list->starts[index] - 1)};
}

static bool is_at(const struct saddle_strings *list, int32_t index, const char *text, size_t length)
{
    struct saddle_span there = span_at(list, index);
    return there.size == length && memcmp(there.bytes, text, length) == 0;
}

/* The slot that holds `text`, or the empty one where it belongs. */
static struct slot *probe(const struct saddle_strings *list, uint32_t hash, const char *text,
                          size_t length)
{
    for (size_t at = hash;; at++) {
        struct slot *slot = &list->slots[at & (list->slot_count - 1)];
        if (slot->position == 0)
            return slot;
        if (slot->hash == hash && is_at(list, slot->position - 1, text, length))
            return slot;
    }
}

static void enter(struct saddle_strings *list, int32_t index)
{
    struct saddle_span text = span_at(list, index);
    uint32_t hash = hash_of(list, text.bytes, text.size);
    struct slot *slot = probe(list, hash, text.bytes, text.size);
    if (slot->position == 0)
        *slot = (struct slot){hash, false, index + 1};
    else
        slot->is_repeated = true;
}

/* Makes the index hold every string, with room for one more. */
static bool update_index(struct saddle_strings *list)
{
    size_t count = 16;
    if (3 * (size_t)list->count < 2 * list->slot_count)
        return true;
    while (3 * (size_t)list->count >= 2 * count)
        count *= 2;
    struct slot *slots = calloc(count, sizeof *slots);
    if (!slots)
        return false;
    for (size_t k = 0; list->slots && k < list->slot_count; k++) {
        if (list->slots[k].position == 0)
            continue;
        size_t at = list->slots[k].hash & (count - 1);
        while (slots[at].position != 0)
            at = (at + 1) & (count - 1);
        slots[at] = list->slots[k];
    }
    int32_t entered = list->slots ? list->count : 0;
    free(list->slots);
    list->slots = slots;
    list->slot_count = count;
    while (entered < list->count)
        enter(list, entered++);
    return true;
}

bool strings_add(struct saddle_strings **list, const char *text, size_t length,
                 struct saddle_error *error)
{
    if (!*list)
        *list = calloc(1, sizeof **list);
    struct saddle_strings *self = *list;
    if (!self)
        return out_of_memory(error);
    int64_t start = self->count ? self->starts[self->count] : 0;
    int64_t end = start + (int64_t)length + 1;
    if (!RESERVE(self->text, self->text_capacity, end) ||
        !RESERVE(self->starts, self->starts_capacity, (int64_t)self->count + 2) ||
        !update_index(self))
        return out_of_memory(error);
    memcpy(self->text + start, text, length);
    self->text[end - 1] = '\0';
    self->starts[self->count++] = start;
    self->starts[self->count] = end;
    enter(self, self->count - 1);
    return true;
}

int32_t strings_find(const struct saddle_strings *list, const char *text, size_t length)
{
    if (saddle_strings_count(list) == 0)
        return -1;
    if (list->slots || update_index((struct saddle_strings *)list))
        return probe(list, hash_of(list, text, length), text, length)->position - 1;
    for (int32_t k = 0; k < list->count; k++)
        if (is_at(list, k, text, length))
            return k;
    return -1;
}

bool strings_is_repeated(const struct saddle_strings *list, int32_t first)
{
    struct saddle_span text = span_at(list, first);
    if (list->slots)
        return probe(list, hash_of(list, text.bytes, text.size), text.bytes, text.size)
            ->is_repeated;
    for (int32_t k = first + 1; k < list->count; k++)
        if (is_at(list, k, text.bytes, text.size))
            return true;
    return false;
}

int32_t strings_find_near(const struct saddle_strings *list, const char *text, size_t length,
                          int32_t *last)
{
    int32_t count = saddle_strings_count(list);
    int32_t index = *last + 1 < count && is_at(list, *last + 1, text, length) ? *last + 1
                    : *last < count && is_at(list, *last, text, length)
                        ? *last
                        : strings_find(list, text, length);
    *last = index >= 0 ? index : *last;
    return index;
}

void strings_forget_index(struct saddle_strings *list)
{
    if (!list)
        return;
    free(list->slots);
    list->slots = NULL;
    list->slot_count = 0;
}

struct saddle_span strings_packed(const struct saddle_strings *list)
{
    if (saddle_strings_count(list) == 0 || list->families)
        return (struct saddle_span){"", 0};
    return (struct saddle_span){list->text, (size_t)list->starts[list->count]};
}

struct saddle_strings *strings_unpack(char *text, size_t size)
{
    int64_t count = 0;
#pragma omp simd reduction(+ : count)
    for (size_t at = 0; at < size; at++)
        count += text[at] == '\0';
    struct saddle_strings *list = count < INT32_MAX ? malloc(sizeof *list) : NULL;
    int64_t *starts = list ? calloc((size_t)count + 1, sizeof *starts) : NULL;
    if (!starts) {
        free(list);
        free(text);
        return NULL;
    }
    for (int64_t k = 0; k < count; k++)
        starts[k + 1] = starts[k] + (int64_t)strlen(text + starts[k]) + 1;
    *list = (struct saddle_strings){(int32_t)count, .text = text, starts, (int64_t)size, count + 1};
    return list;
}

static struct saddle_strings *select_texts(const struct saddle_strings *list, const bool *dropped)
{
    char *text = malloc(strings_packed(list).size + 1), *end = text;
    for (int32_t k = 0; text && k < saddle_strings_count(list); k++)
        if (!dropped || !dropped[k])
            end = stpcpy(end, saddle_strings_at(list, k)) + 1;
    return text ? strings_unpack(text, (size_t)(end - text)) : NULL;
}

struct saddle_strings *strings_copy(const struct saddle_strings *list, const bool *dropped)
{
    if (!strings_families(list))
        return select_texts(list, dropped);
    struct saddle_strings *copy = calloc(1, sizeof *copy);
    if (!copy || !families_copy(&copy->families, list->families, dropped)) {
        saddle_strings_free(copy);
        return NULL;
    }
    copy->count = families_name_count(copy->families);
    return copy;
}

void strings_truncate(struct saddle_strings *list, int32_t count)
{
    if (count == saddle_strings_count(list))
        return;
    if (list->families)
        families_truncate(list->families, count);
    list->count = count;
    strings_forget_index(list);
}

const struct families *strings_families(const struct saddle_strings *list)
{
    return list ? list->families : NULL;
}

bool saddle_strings_add_family(struct saddle_strings **list, const struct saddle_family *family,
                               struct saddle_error *error)
{
    if (!*list && !(*list = calloc(1, sizeof **list)))
        return out_of_memory(error);
    struct saddle_strings *self = *list;
    if (self->count > 0 && !self->families)
        return saddle_fail(error, SADDLE_INVALID_MODEL,
                           "a list that began with a plain name cannot take a family");
    int32_t first = self->count;
    bool has_room_for_one = self->slots && update_index(self);
    bool ok = families_add(&self->families, family, error);
    self->count = families_name_count(self->families);
    if (has_room_for_one && self->count == first + 1)
        enter(self, first);
    else
        strings_forget_index(self);
    return ok;
}

int64_t saddle_strings_family_bytes(const struct saddle_strings *list)
{
    return families_text_size(strings_families(list));
}

bool saddle_strings_add(struct saddle_strings **list, const char *text, struct saddle_error *error)
{
    return strings_families(*list)
               ? saddle_strings_add_family(list, &(struct saddle_family){.name = text}, error)
               : strings_add(list, text, strlen(text), error);
}

int32_t saddle_strings_find(const struct saddle_strings *list, const char *text)
{
    return strings_find(list, text, strlen(text));
}

int32_t saddle_strings_count(const struct saddle_strings *list)
{
    return list ? list->count : 0;
}

const char *saddle_strings_at(const struct saddle_strings *list, int32_t index)
{
    return list->families ? families_name(list->families, index) : list->text + list->starts[index];
}

void saddle_strings_free(struct saddle_strings *list)
{
    if (!list)
        return;
    families_free(list->families);
    free(list->text);
    free(list->starts);
    free(list->slots);
    free(list);
}
