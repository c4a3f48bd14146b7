#include "solve/reserve.h"

#include <stdlib.h>

void reserve_drop_state(struct reserve *reserve, enum phase_id id)
{
    free(reserve->states[id].bytes);
    reserve->states[id] = (struct saved_bytes){0};
}

bool reserve_state(struct reserve *reserve, enum phase_id id, void *state)
{
    struct saddle_error error;
    struct archive archive;
    reserve_drop_state(reserve, id);
    archive_for_saving(&archive, saved_bytes_sink(&reserve->states[id]), &error);
    PHASES[id]->save(state, &archive);
    return !archive.failed;
}

void reserve_free(struct reserve *reserve)
{
    for (int id = 0; id < NO_PHASE; id++)
        reserve_drop_state(reserve, id);
}

void reserve_archive(struct reserve *reserve, struct archive *archive, enum phase_id running)
{
    for (enum phase_id id = 0; id < NO_PHASE; id++)
        if (id != running)
            saved_bytes_archive(&reserve->states[id], archive);
}
