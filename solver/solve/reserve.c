#include "solve/reserve.h"

#include "support/error.h"

#include <stdlib.h>

bool saved_state_append(struct saved_state *saved, const void *bytes, size_t size)
{
    if (size == 0)
        return true;
    if (!RESERVE(saved->bytes, saved->capacity, saved->size + (int64_t)size) || !saved->bytes)
        return false;
    memcpy(saved->bytes + saved->size, bytes, size);
    saved->size += (int64_t)size;
    return true;
}

static bool write_to_state(void *saved, const void *bytes, size_t size, struct saddle_error *error)
{
    return saved_state_append(saved, bytes, size) || out_of_memory(error);
}

void reserve_drop_state(struct reserve *reserve, enum phase_id id)
{
    free(reserve->states[id].bytes);
    reserve->states[id] = (struct saved_state){0};
}

bool reserve_state(struct reserve *reserve, enum phase_id id, void *state)
{
    struct saddle_error error;
    struct archive archive;
    reserve_drop_state(reserve, id);
    archive_for_saving(&archive, (struct saddle_sink){write_to_state, &reserve->states[id]},
                       &error);
    PHASES[id]->save(state, &archive);
    return !archive.failed;
}

void reserve_free(struct reserve *reserve)
{
    for (int id = 0; id < NO_PHASE; id++)
        reserve_drop_state(reserve, id);
}

static void archive_state(struct saved_state *saved, struct archive *archive)
{
    int64_t size = saved->size;
    ARCHIVE_VALUE(archive, size);
    if (!archive_require(archive, (uint64_t)size >> 48 == 0, "is inconsistent"))
        return;
    if (!RESERVE(saved->bytes, saved->capacity, size))
        archive->failed = !out_of_memory(archive->error);
    saved->size = archive->failed ? saved->size : size;
    archive_bytes(archive, saved->bytes, (size_t)size);
}

void reserve_archive(struct reserve *reserve, struct archive *archive, enum phase_id running)
{
    for (enum phase_id id = 0; id < NO_PHASE; id++)
        if (id != running)
            archive_state(&reserve->states[id], archive);
}
