/* Storing and queuing new jobs. */
#include "proto/codec.h"
#include "proto/convert.h"
#include "server/jobs/derivation.h"
#include "server/jobs/idempotency.h"
#include "server/jobs/job_options.h"
#include "server/jobs/jobs.h"
#include "server/jobs/quotas.h"
#include "server/jobs/ranks.h"
#include "server/store/audit_rows.h"
#include "server/support/clock.h"
#include "server/support/lines.h"
#include "server/support/log.h"
#include "server/support/permitted_sink.h"

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

struct entry {
    struct job job;
    struct saddle_span derivation;
    struct task *task;
};

struct creation {
    XXH3_state_t hash; /* of everything that makes two requests the same */
    const struct new_job *request;
    struct job job; /* what all have in common, with the first one's id and key */
    struct entry *entries;
    int count;
    int64_t bytes;        /* of its blobs */
    int64_t most_threads; /* the member's quota */
    struct blob_writer model, start;
    struct arena arena;
    bool is_repeat;
};

static bool make_id(char id[JOB_ID_SIZE], struct saddle_error *error)
{
    uint64_t random;
    if (uv_random(NULL, NULL, &random, sizeof random, 0, NULL) != 0)
        return FAIL(error, UNAVAILABLE, "no random numbers");
    snprintf(id, JOB_ID_SIZE, "%016llx", (unsigned long long)random);
    return true;
}

/* Cuts the name short between two characters, where the whole would be too long. */
static const char *name_with(struct arena *arena, const char *name, const char *suffix)
{
    size_t length = strnlen(name, MAX_NAME_BYTES - (suffix ? strlen(suffix) : 0));
    while (length > 0 && (name[length] & 0xc0) == 0x80)
        length--;
    return arena_format(arena, "%.*s%s", (int)length, name, suffix ? suffix : "");
}

static bool describe(struct creation *creation, const struct config *config,
                     struct saddle_error *error)
{
    const struct new_job *request = creation->request;
    const struct saddle_model *model = request->model;
    struct arena *arena = &creation->arena;
    struct job *job = &creation->job;
    *job = (struct job){.name = name_with(arena, request->name ? request->name : "", ""),
                        .parent = request->parent,
                        .idempotency_key = request->idempotency_key,
                        .labels = request->labels,
                        .owner = *request->caller->name ? request->caller->name : NULL,
                        .by_member = request->caller->is_member,
                        .priority = request->priority,
                        .rows = model->rows,
                        .columns = model->columns,
                        .integers = integer_count(model),
                        .nonzeros = model->row_starts[model->rows],
                        .model = request->stored_model,
                        .repair_stage = request->derivations && request->derivations->rules
                                            ? SADDLE_LEAST_CHANGE
                                            : NO_REPAIR,
                        .created_at = wall_milliseconds()};
    int64_t memory = memory_for(job);
    if (memory > config->max_memory)
        return FAIL(error, SADDLE_TOO_LARGE,
                    "the model needs about %lld MB of memory, and the daemon's limit is %lld MB",
                    (long long)(memory >> 20), (long long)(config->max_memory >> 20));
    if (!saddle_options_suit(request->options, model, error) ||
        !ranks_check(config, request->options, error))
        return false;
    const char *asked = options_to_text(arena, request->options);
    option_default(request->options, "tolerance", DEFAULT_TOLERANCE);
    option_default(request->options, "time_limit", config->time_limit);
    job->options = options_to_text(arena, request->options);
    size_t count;
    char **warnings = strings_to_array(arena, model->warnings, &count);
    job->warnings = join_lines(arena, warnings, count);
    if (!arena_check(arena, error))
        return false;
    const char *texts[] = {job->name, asked, job->labels ? job->labels : ""};
    XXH3_64bits_reset_withSeed(&creation->hash, (uint64_t)job->priority);
    for (int k = 0; k < 3; k++)
        XXH3_64bits_update(&creation->hash, texts[k], strlen(texts[k]) + 1);
    return make_id(job->id, error);
}

static bool encode_blobs(const struct new_job *request, struct saddle_sink model,
                         struct saddle_sink start, struct saddle_error *error)
{
    struct permitted_sink permitted = {request->permit, model, 0};
    return (request->stored_model ||
            saddle_model_save(request->model, permitted_sink(&permitted), error)) &&
           (!request->start || protobuf_encode(&request->start->base, start, error));
}

static bool count_and_hash(void *context, const void *bytes, size_t size,
                           struct saddle_error *error)
{
    (void)error;
    struct creation *creation = context;
    creation->bytes += (int64_t)size;
    if (creation->job.idempotency_key)
        XXH3_64bits_update(&creation->hash, bytes, size);
    return true;
}

/* Finds what a key and a quota are checked against, and writes nothing. */
static bool measure(struct creation *creation, struct saddle_error *error)
{
    struct job *job = &creation->job;
    struct saddle_sink sink = {count_and_hash, creation};
    if ((job->idempotency_key || job->by_member) &&
        !encode_blobs(creation->request, sink, sink, error))
        return false;
    if (job->idempotency_key)
        job->request_hash = job->parent ? creation->request->request_hash
                                        : (int64_t)XXH3_64bits_digest(&creation->hash);
    return true;
}

static void place_in_sweep(struct creation *creation, struct job *job, double value)
{
    struct arena *arena = &creation->arena;
    job->sweep = creation->job.id;
    job->sweep_value = value;
    job->name =
        name_with(arena, job->name, arena_format(arena, "%sat %g", *job->name ? " " : "", value));
    if (!job->labels)
        job->labels = arena_format(arena, "sweep-%.8s\n", job->sweep);
}

static bool list_entries(struct creation *creation, struct saddle_error *error)
{
    const struct new_job *request = creation->request;
    creation->entries =
        arena_array(&creation->arena, (size_t)creation->count, sizeof(struct entry));
    for (int k = 0; creation->entries && k < creation->count; k++) {
        struct entry *entry = &creation->entries[k];
        entry->job = creation->job;
        entry->job.idempotency_key = k == 0 ? request->idempotency_key : NULL;
        if (request->sweep_values)
            place_in_sweep(creation, &entry->job, request->sweep_values[k]);
        if (request->derivations)
            entry->derivation = derivation_encode(&creation->arena, &request->derivations[k]);
        creation->bytes += (int64_t)entry->derivation.size;
        if ((k > 0 && !make_id(entry->job.id, error)) ||
            !(entry->task = task_for(&entry->job, error)))
            return false;
    }
    return arena_check(&creation->arena, error);
}

static bool insert_entries(struct database *db, struct creation *creation)
{
    int64_t model = creation->job.model ? creation->job.model : blob_finish(db, &creation->model);
    int64_t start = creation->request->start ? blob_finish(db, &creation->start) : 0;
    for (struct entry *entry = creation->entries; entry < creation->entries + creation->count;
         entry++) {
        struct job *job = &entry->job;
        job->model = model;
        job->start = start;
        job->derivation = entry->derivation.bytes ? blob_store(db, entry->derivation) : 0;
        const char *detail =
            job->parent ? arena_format(&creation->arena, "%s, from %s", job->name, job->parent)
                        : job->name;
        if (!job_insert(db, job) ||
            !audit(db, job->owner, job->parent ? "forked" : "submitted", job->id, detail))
            return false;
    }
    return true;
}

/* Passes a repeat, which needs no quota. */
static bool admit(struct database *db, struct creation *creation, struct saddle_error *error)
{
    const struct job *job = &creation->job;
    if (!look_up_key(db, &creation->job, &creation->is_repeat, &creation->arena, error))
        return false;
    if (creation->is_repeat || !job->by_member)
        return true;
    creation->most_threads = quotas_of(db, job->owner).threads;
    struct demand demand = {creation->count, job->priority, creation->entries->task->ranks,
                            creation->bytes,
                            (creation->count - 1) * creation->request->parent_bytes};
    return quotas_admit(db, job->owner, demand, error);
}

static bool insert(struct database *db, void *context, struct saddle_error *error)
{
    struct creation *creation = context;
    return admit(db, creation, error) && (creation->is_repeat || insert_entries(db, creation));
}

/* Nothing is written for a repeat, or for a request that can be refused beforehand. */
static bool store(struct jobs *jobs, struct creation *creation, struct saddle_error *error)
{
    struct database *db = store_begin(jobs->store, error);
    bool ok = db && admit(db, creation, error);
    return store_end(db) && ok &&
           (creation->is_repeat || (jobs_have_room(jobs, creation->count, error) &&
                                    encode_blobs(creation->request, blob_sink(&creation->model),
                                                 blob_sink(&creation->start), error) &&
                                    store_write(jobs->store, insert, creation, error)));
}

bool jobs_have_room(struct jobs *jobs, int count, struct saddle_error *error)
{
    long long limit = jobs->config->max_queue;
    if (count > limit)
        return FAIL(error, SADDLE_TOO_LARGE, "%d jobs are more than the queue's limit of %lld",
                    count, limit);
    return scheduler_load(&jobs->scheduler, NULL).queued + count <= limit ||
           FAIL(error, QUEUE_FULL, "the queue %s its limit of %lld jobs; try again later",
                count == 1 ? "has reached" : "would pass", limit);
}

static void queue_entries(struct jobs *jobs, struct creation *creation, struct new_job *request)
{
    if (creation->job.by_member)
        scheduler_limit_threads(&jobs->scheduler, creation->job.owner, creation->most_threads);
    if (!request->sweep_values && creation->job.repair_stage == NO_REPAIR) {
        creation->entries->task->model = request->model;
        request->model = NULL;
    }
    for (struct entry *entry = creation->entries; entry < creation->entries + creation->count;
         entry++) {
        const struct job *job = &entry->job;
        LOG(INFO, "job_created", "job", job->id, "name", job->name, "parent", job->parent, "owner",
            job->owner);
        entry->task->number = job->number;
        scheduler_add(&jobs->scheduler, entry->task);
    }
}

bool jobs_create(struct jobs *jobs, struct new_job *request, char id[JOB_ID_SIZE],
                 struct saddle_error *error)
{
    struct creation creation = {.request = request,
                                .count = request->sweep_values ? request->sweep_size : 1,
                                .model.store = jobs->store,
                                .start.store = jobs->store};
    bool ok = describe(&creation, jobs->config, error) && measure(&creation, error) &&
              list_entries(&creation, error) && store(jobs, &creation, error);
    bool created = ok && !creation.is_repeat;
    if (created)
        queue_entries(jobs, &creation, request);
    for (int k = 0; !created && creation.entries && k < creation.count; k++)
        task_free(creation.entries[k].task);
    if (ok)
        memcpy(id, creation.job.id, JOB_ID_SIZE);
    blob_writer_free(&creation.model, created);
    blob_writer_free(&creation.start, created);
    arena_free(&creation.arena);
    return ok;
}
