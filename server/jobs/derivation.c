#include "server/jobs/derivation.h"

#include "proto/codec.h"
#include "proto/edits.h"
#include "server/jobs/description.h"
#include "server/store/blobs.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

struct heading {
    uint8_t version;
    XXH64_canonical_t checksum;
};

static struct heading heading_for(const void *message, size_t size)
{
    struct heading heading = {.version = 1};
    XXH64_canonicalFromHash(&heading.checksum, XXH3_64bits(message, size));
    return heading;
}

struct saddle_span derivation_encode(struct arena *arena, const Saddle__Derivation *derivation)
{
    size_t size = protobuf_c_message_get_packed_size(&derivation->base);
    struct heading *heading = arena_array(arena, sizeof *heading + size, 1);
    if (heading)
        *heading = heading_for(
            heading + 1, protobuf_c_message_pack(&derivation->base, (uint8_t *)(heading + 1)));
    return (struct saddle_span){heading, sizeof *heading + size};
}

static bool is_sound(struct saddle_span stored)
{
    if (stored.size < sizeof(struct heading))
        return false;
    struct heading expected =
        heading_for((const struct heading *)stored.bytes + 1, stored.size - sizeof expected);
    return memcmp(stored.bytes, &expected, sizeof expected) == 0;
}

/* Release 0.2.0 stored no words, so they are made from the edits. */
static void add_missing_words(Saddle__Derivation *derivation, const struct job *job,
                              struct arena *arena)
{
    const Saddle__Edits *message = derivation->edits;
    if (derivation->description)
        return;
    struct saddle_sweep sweep = {0};
    const struct saddle_edits *edits = &sweep.edits;
    if (message)
        sweep.edits = edits_from_message(arena, message);
    derivation->description =
        describe_changes(arena, edits, message ? message->omitted : 0, derivation->rules, NULL);
    if (!job->sweep || edits->column_count + edits->row_count == 0)
        return;
    sweep.is_scale = (edits->column_count > 0 ? edits->columns : edits->rows)->scale.is_given;
    derivation->parameter = describe_parameter(arena, &sweep, NULL);
}

Saddle__Derivation *derivation_read(struct database *db, const struct job *job, struct arena *arena,
                                    struct saddle_error *error)
{
    struct saddle_span stored;
    if (!blob_read(db, job->derivation, arena, &stored, error) ||
        !(is_sound(stored) || FAIL(error, SADDLE_CORRUPT, "its edits are damaged")))
        return NULL;
    struct saddle_span message = {(const struct heading *)stored.bytes + 1,
                                  stored.size - sizeof(struct heading)};
    Saddle__Derivation *derivation =
        protobuf_decode(arena, &saddle__derivation__descriptor, message, true, error);
    if (derivation)
        add_missing_words(derivation, job, arena);
    return derivation;
}

char *sweep_parameter(struct database *db, const struct job *job, struct arena *arena)
{
    struct saddle_error damage;
    const Saddle__Derivation *derivation = derivation_read(db, job, arena, &damage);
    return derivation ? derivation->parameter : NULL;
}
