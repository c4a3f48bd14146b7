#include "support/families.h"

#include "support/error.h"
#include "support/memory.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define INVALID(format, ...)                                                                       \
    saddle_fail(error, SADDLE_INVALID_MODEL, "the family '%.80s' " format, family->name,           \
                ##__VA_ARGS__)

struct axis {
    int64_t count;
    const char **labels;
};

struct family {
    struct saddle_family given;
    struct axis *axes;
    int64_t combinations; /* of one label from each axis */
    int32_t first, count; /* among the list's names */
    size_t width;         /* of its longest name, with the NUL */
    char *names;          /* from calloc */
};

struct families {
    struct family *families;
    int32_t count, name_count;
    int64_t capacity, text_size;
    struct pool pool;
    pthread_mutex_t lock; /* for writing a name */
};

static void *copy_of(struct pool *pool, const void *bytes, size_t size)
{
    void *copy = pool_allocate(pool, (int64_t)size, 1);
    return copy && size > 0 ? memcpy(copy, bytes, size) : copy;
}

/* Returns the length of the longest label, or -1 if one is not UTF-8. */
static int64_t list_labels(struct axis *axis, struct saddle_span text, struct pool *pool)
{
    const char *label = text.bytes;
    int64_t longest = 0;
    for (size_t at = 0; at < text.size; at++)
        axis->count += label[at] == '\0';
    axis->labels = NEW_ARRAY(pool, const char *, axis->count);
    for (int64_t k = 0; axis->labels && k < axis->count; k++) {
        int64_t length = (int64_t)strlen(label);
        if (!saddle_is_utf8(label))
            return -1;
        axis->labels[k] = label;
        longest = length > longest ? length : longest;
        label += length + 1;
    }
    return longest;
}

static bool copy_axes(struct family *self, const struct saddle_family *family, struct pool *pool,
                      struct saddle_error *error)
{
    struct saddle_span *texts = NEW_ARRAY(pool, struct saddle_span, family->axis_count);
    self->given.axes = texts;
    self->axes = NEW_ARRAY(pool, struct axis, family->axis_count);
    for (int32_t k = 0; !pool->failed && k < family->axis_count; k++) {
        struct saddle_span text = family->axes[k];
        if (text.size > 0 && ((const char *)text.bytes)[text.size - 1] != '\0')
            return INVALID("lacks the NUL after the last label of axis %d", k);
        texts[k] = (struct saddle_span){copy_of(pool, text.bytes, text.size), text.size};
        int64_t longest = texts[k].bytes ? list_labels(&self->axes[k], texts[k], pool) : 0;
        if (longest < 0)
            return INVALID("has a label on axis %d that is not UTF-8", k);
        if (__builtin_mul_overflow(self->combinations, self->axes[k].count, &self->combinations))
            return INVALID("has too many combinations of labels");
        self->width += (size_t)longest + 1;
    }
    return !pool->failed || out_of_memory(error);
}

static bool copy_members(struct family *self, const struct saddle_family *family, struct pool *pool,
                         struct saddle_error *error)
{
    if (!family->members)
        return true;
    for (int64_t k = 0; k < family->member_count; k++)
        if (family->members[k] < 0 || family->members[k] >= self->combinations)
            return INVALID("has %lld combinations of labels, and so no member %lld",
                           (long long)self->combinations, (long long)family->members[k]);
    self->given.members =
        copy_of(pool, family->members, (size_t)family->member_count * sizeof *family->members);
    return self->given.members || out_of_memory(error);
}

bool families_add(struct families **list, const struct saddle_family *family,
                  struct saddle_error *error)
{
    if (!*list && (*list = calloc(1, sizeof **list)))
        pthread_mutex_init(&(*list)->lock, NULL);
    struct families *all = *list;
    if (!all || !RESERVE(all->families, all->capacity, (int64_t)all->count + 1))
        return out_of_memory(error);
    if (!saddle_is_utf8(family->name))
        return INVALID("has a name that is not UTF-8");
    if (family->axis_count < 0 || family->member_count < 0)
        return INVALID("has a negative count");
    size_t name_size = strlen(family->name) + 1;
    struct family self = {*family, .combinations = 1, .first = all->name_count,
                          .width = name_size + (family->axis_count > 0)};
    all->pool.failed = false;
    self.given.name = copy_of(&all->pool, family->name, name_size);
    if (!copy_axes(&self, family, &all->pool, error) ||
        !copy_members(&self, family, &all->pool, error))
        return false;
    int64_t count = family->members ? family->member_count : self.combinations;
    if (count > INT32_MAX - all->name_count)
        return INVALID("takes the number of names past %d", INT32_MAX);
    if (count == 0)
        return true;
    self.count = (int32_t)count;
    self.names = calloc((size_t)count, self.width);
    if (!self.names)
        return out_of_memory(error);
    all->families[all->count++] = self;
    all->name_count += self.count;
    all->text_size += count * (int64_t)self.width;
    return true;
}

static bool copy_family(struct families **list, const struct family *from, const bool *dropped)
{
    struct saddle_family family = from->given;
    struct saddle_error no_memory;
    if (!dropped || !memchr(dropped + from->first, true, (size_t)from->count))
        return families_add(list, &family, &no_memory);
    int64_t *members = malloc((size_t)from->count * sizeof *members);
    family.members = members;
    family.member_count = 0;
    for (int32_t k = 0; members && k < from->count; k++)
        if (!dropped[from->first + k])
            members[family.member_count++] = from->given.members ? from->given.members[k] : k;
    bool ok = members && families_add(list, &family, &no_memory);
    free(members);
    return ok;
}

bool families_copy(struct families **list, const struct families *from, const bool *dropped)
{
    for (int32_t k = 0; k < from->count; k++)
        if (!copy_family(list, &from->families[k], dropped))
            return false;
    return true;
}

void families_truncate(struct families *list, int32_t name_count)
{
    while (list->name_count > name_count) {
        struct family *last = &list->families[--list->count];
        list->name_count -= last->count;
        list->text_size -= last->count * (int64_t)last->width;
        free(last->names);
    }
}

void families_free(struct families *list)
{
    if (!list)
        return;
    for (int32_t k = 0; k < list->count; k++)
        free(list->families[k].names);
    free(list->families);
    pool_free(&list->pool);
    pthread_mutex_destroy(&list->lock);
    free(list);
}

int32_t families_count(const struct families *list)
{
    return list ? list->count : 0;
}

int32_t families_name_count(const struct families *list)
{
    return list ? list->name_count : 0;
}

int64_t families_text_size(const struct families *list)
{
    return list ? list->text_size : 0;
}

struct saddle_family families_at(const struct families *list, int32_t index)
{
    return list->families[index].given;
}

static const struct family *family_with(const struct families *list, int32_t index)
{
    int32_t low = 0, high = list->count - 1;
    while (low < high) {
        int32_t middle = high - (high - low) / 2;
        if (list->families[middle].first <= index)
            low = middle;
        else
            high = middle - 1;
    }
    return &list->families[low];
}

static void write_name(const struct family *family, int32_t member, char *name)
{
    int64_t combination = family->given.members ? family->given.members[member] : member;
    int64_t stride = family->combinations;
    char *end = stpcpy(name, family->given.name);
    for (int32_t k = 0; k < family->given.axis_count; k++) {
        stride /= family->axes[k].count;
        *end++ = k == 0 ? '[' : ',';
        end = stpcpy(end, family->axes[k].labels[combination / stride]);
        combination %= stride;
    }
    if (family->given.axis_count > 0)
        *end = ']';
}

const char *families_name(struct families *list, int32_t index)
{
    const struct family *family = family_with(list, index);
    char *name = family->names + (size_t)(index - family->first) * family->width;
    pthread_mutex_lock(&list->lock);
    if (*name == '\0' && family->width > 1)
        write_name(family, index - family->first, name);
    pthread_mutex_unlock(&list->lock);
    return name;
}
