#include "server/jobs/idempotency.h"

#include "proto/codec.h"
#include "server/store/job_list.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* Forks of the first release were hashed in another way, and lack this mark in their top bits. */
enum {
    FORK_MARK = 0x464b
};

static bool hash_bytes(void *hash, const void *bytes, size_t size, struct saddle_error *error)
{
    (void)error;
    return XXH3_64bits_update(hash, bytes, size) == XXH_OK;
}

int64_t fork_request_hash(const char *const *texts, int count, const ProtobufCMessage *request)
{
    XXH3_state_t hash;
    struct saddle_error cannot_fail;
    XXH3_64bits_reset(&hash);
    for (int k = 0; k < count; k++)
        XXH3_64bits_update(&hash, texts[k] ? texts[k] : "\xff",
                           texts[k] ? strlen(texts[k]) + 1 : 1);
    protobuf_encode(request, (struct saddle_sink){hash_bytes, &hash}, &cannot_fail);
    return (int64_t)((uint64_t)FORK_MARK << 48 | XXH3_64bits_digest(&hash) >> 16);
}

bool look_up_key(struct database *db, struct job *job, bool *found, struct arena *arena,
                 struct saddle_error *error)
{
    struct job earlier;
    struct job_filter same_key = {.idempotency_key = job->idempotency_key};
    *found = job->idempotency_key && jobs_select(db, &same_key, &earlier, 1, arena) == 1;
    if (!*found)
        return true;
    memcpy(job->id, earlier.id, sizeof job->id);
    bool is_old_fork = earlier.request_hash >> 48 != FORK_MARK && earlier.parent && job->parent &&
                       strcmp(earlier.parent, job->parent) == 0;
    return earlier.request_hash == job->request_hash || is_old_fork ||
           FAIL(error, CONFLICT,
                "this Idempotency-Key was used for a different request, which made job %s",
                earlier.id);
}
