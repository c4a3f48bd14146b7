#include "proto/difference.h"

#include <math.h>

static Saddle__Change *delta_to_message(struct arena *arena, const struct saddle_delta *delta)
{
    Saddle__Change *message = NEW_MESSAGE(arena, change);
    if (!message)
        return NULL;
    message->kind = (char *)delta->kind;
    message->field = (char *)delta->field;
    message->name = arena_text(arena, delta->name);
    message->column = arena_text(arena, delta->column);
    if (!isnan(delta->from)) {
        SET(message, from, delta->from);
        SET(message, to, delta->to);
        SET(message, change, delta->to - delta->from);
    }
    return message;
}

static Saddle__Family *family_to_message(struct arena *arena,
                                         const struct saddle_family_delta *family)
{
    Saddle__Family *message = NEW_MESSAGE(arena, family);
    if (!message)
        return NULL;
    message->kind = (char *)family->kind;
    message->field = (char *)family->field;
    message->name = arena_text(arena, family->name);
    SET(message, changed, family->changed);
    SET(message, from, family->from);
    SET(message, to, family->to);
    SET(message, moved, family->moved);
    return message;
}

static Saddle__Changes *deltas_to_message(struct arena *arena, const struct saddle_deltas *deltas,
                                          struct page page)
{
    Saddle__Changes *message = NEW_MESSAGE(arena, changes);
    if (!message)
        return NULL;
    SET(message, total, deltas->count);
    SET(message, total_families, deltas->family_count);
    message->n_changes = page_size(page, deltas->count);
    message->n_families = page_size(page, deltas->family_count);
    message->changes = arena_array(arena, message->n_changes, sizeof(void *));
    message->families = arena_array(arena, message->n_families, sizeof(void *));
    for (size_t k = 0; !arena->failed && k < message->n_changes; k++)
        message->changes[k] = delta_to_message(arena, deltas->each + page.offset + k);
    for (size_t k = 0; !arena->failed && k < message->n_families; k++)
        message->families[k] = family_to_message(arena, deltas->families + page.offset + k);
    return arena->failed ? NULL : message;
}

Saddle__Difference *difference_to_message(struct arena *arena,
                                          const struct saddle_difference *difference,
                                          struct page page)
{
    Saddle__Difference *message = NEW_MESSAGE(arena, difference);
    if (message)
        message->model = deltas_to_message(arena, &difference->model, page);
    if (message && difference->has_answer) {
        message->answer = deltas_to_message(arena, &difference->answer, page);
        message->objective = delta_to_message(arena, &difference->objective);
    }
    return arena->failed ? NULL : message;
}

Saddle__RepairReport *repair_to_message(struct arena *arena, const struct saddle_repair_step *step)
{
    const Saddle__Changes *moves =
        deltas_to_message(arena, &step->moves->model, (struct page){0, SADDLE_MOST_LISTED_MOVES});
    Saddle__RepairReport *report = moves ? NEW_MESSAGE(arena, repair_report) : NULL;
    if (!report)
        return NULL;
    SET(report, total, step->total);
    SET(report, count, moves->total);
    report->n_changes = moves->n_changes;
    report->changes = moves->changes;
    return report;
}
