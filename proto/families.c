#include "proto/families.h"

#include <math.h>
#include <string.h>

static double name_count(const Saddle__NameFamily *family)
{
    double combinations = 1;
    for (size_t axis = 0; axis < family->n_axes; axis++)
        combinations = fmin(combinations * (double)family->axes[axis]->n_labels, 0x1p50);
    return family->n_members > 0 ? (double)family->n_members : combinations;
}

size_t families_size(Saddle__NameFamily *const *families, size_t count)
{
    double size = 0;
    for (size_t k = 0; k < count; k++)
        size += name_count(families[k]);
    return (size_t)fmin(size, 0x1p50);
}

static double longest_label(const Saddle__Axis *axis)
{
    double longest = 0;
    for (size_t k = 0; k < axis->n_labels; k++)
        longest = fmax(longest, (double)strlen(axis->labels[k]));
    return longest;
}

double families_bytes(Saddle__NameFamily *const *families, size_t count)
{
    double bytes = 0;
    for (size_t k = 0; k < count; k++) {
        double width = families[k]->name ? (double)strlen(families[k]->name) + 2 : 0;
        for (size_t axis = 0; axis < families[k]->n_axes; axis++)
            width += longest_label(families[k]->axes[axis]) + 1;
        bytes += width * name_count(families[k]);
    }
    return bytes;
}

static struct saddle_span packed_labels(struct arena *arena, const Saddle__Axis *axis)
{
    size_t size = 0;
    for (size_t k = 0; k < axis->n_labels; k++)
        size += strlen(axis->labels[k]) + 1;
    char *text = arena_array(arena, size, 1), *end = text;
    for (size_t k = 0; text && k < axis->n_labels; k++)
        end = stpcpy(end, axis->labels[k]) + 1;
    return (struct saddle_span){text, size};
}

static bool add_family(struct saddle_strings **list, const Saddle__NameFamily *message,
                       struct saddle_error *error)
{
    struct arena arena = {0};
    struct saddle_span *axes = arena_array(&arena, message->n_axes, sizeof *axes);
    for (size_t k = 0; axes && k < message->n_axes; k++)
        axes[k] = packed_labels(&arena, message->axes[k]);
    struct saddle_family family = {message->name, (int32_t)message->n_axes, axes,
                                   (int64_t)message->n_members,
                                   message->n_members > 0 ? message->members : NULL};
    bool ok = arena_check(&arena, error) && saddle_strings_add_family(list, &family, error);
    arena_free(&arena);
    return ok;
}

bool add_families(struct saddle_strings **list, Saddle__NameFamily *const *families, size_t count,
                  const char *field, struct saddle_error *error)
{
    for (size_t k = 0; k < count; k++) {
        if (!families[k]->name)
            return saddle_fail(error, SADDLE_INVALID_MODEL, "model.%s[%zu] has no name", field, k);
        if (!add_family(list, families[k], error))
            return saddle_fail(error, error->code, "model.%s[%zu]: %s", field, k, error->message);
    }
    return true;
}
