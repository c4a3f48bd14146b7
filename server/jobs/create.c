/* Storing and queuing new jobs. */
#include "proto/codec.h"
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

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

struct entry {
    struct job job;
    struct saddle_span derivation;
    struct task *task;
};

struct creation {
    /* Everything that makes two requests the same goes through this hash on its way to `target`. */
    XXH3_state_t hash;
    struct saddle_sink target;
    const struct new_job *request;
    struct job job; /* what all have in common, with the first one's id and key */
    struct entry *entries;
    int count;
    int64_t most_threads; /* the member's quota */
    struct blob_writer model, start;
    struct arena arena;
    bool is_repeat;
};

static bool hash_and_write(void *context, const void *bytes, size_t size,
                           struct saddle_error *error)
{
    struct creation *creation = context;
    if (creation->job.idempotency_key)
        XXH3_64bits_update(&creation->hash, bytes, size);
    return creation->target.write(creation->target.context, bytes, size, error);
}

static struct saddle_sink hashed(struct creation *creation, struct blob_writer *blob)
{
    creation->target = blob_sink(blob);
    return (struct saddle_sink){hash_and_write, creation};
}

static bool make_id(char id[JOB_ID_SIZE], struct saddle_error *error)
{
    uint64_t random;
    if (uv_random(NULL, NULL, &random, sizeof random, 0, NULL) != 0)
        return FAIL(error, UNAVAILABLE, "no random numbers");
    snprintf(id, JOB_ID_SIZE, "%016llx", (unsigned long long)random);
    return true;
}

static bool describe(struct creation *creation, const struct config *config,
                     struct saddle_error *error)
{
    const struct new_job *request = creation->request;
    const struct saddle_model *model = request->model;
    struct arena *arena = &creation->arena;
    struct job *job = &creation->job;
    *job = (struct job){.name = request->name ? request->name : "",
                        .parent = request->parent,
                        .idempotency_key = request->idempotency_key,
                        .labels = request->labels,
                        .owner = *request->caller->name ? request->caller->name : NULL,
                        .by_member = request->caller->is_member,
                        .priority = request->priority,
                        .rows = model->rows,
                        .columns = model->columns,
                        .nonzeros = model->row_starts[model->rows],
                        .model = request->stored_model,
                        .repair_stage = request->derivations && request->derivations->rules
                                            ? SEEKING_LEAST_CHANGE
                                            : NO_REPAIR,
                        .created_at = wall_milliseconds()};
    int64_t memory = memory_for(job);
    if (memory > config->max_memory)
        return FAIL(error, SADDLE_TOO_LARGE,
                    "the model needs about %lld MB of memory, and the daemon's limit is %lld MB",
                    (long long)(memory >> 20), (long long)(config->max_memory >> 20));
    if (!ranks_check(config, request->options, error))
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

static bool write_blobs(struct creation *creation, struct saddle_error *error)
{
    const struct new_job *request = creation->request;
    struct job *job = &creation->job;
    bool ok = (job->model ||
               saddle_model_save(request->model, hashed(creation, &creation->model), error)) &&
              (!request->start ||
               protobuf_encode(&request->start->base, hashed(creation, &creation->start), error));
    if (ok && job->idempotency_key)
        job->request_hash =
            job->parent ? request->request_hash : (int64_t)XXH3_64bits_digest(&creation->hash);
    return ok;
}

static void place_in_sweep(struct creation *creation, struct job *job, double value)
{
    job->sweep = creation->job.id;
    job->sweep_value = value;
    job->name =
        arena_format(&creation->arena, "%s%sat %g", job->name, *job->name ? " " : "", value);
    if (!job->labels)
        job->labels = arena_format(&creation->arena, "sweep-%.8s\n", job->sweep);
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

static bool insert(struct database *db, void *context, struct saddle_error *error)
{
    struct creation *creation = context;
    const struct job *job = &creation->job;
    bool ok = look_up_key(db, &creation->job, &creation->is_repeat, &creation->arena, error);
    if (!ok || creation->is_repeat)
        return ok;
    if (!job->by_member)
        return insert_entries(db, creation);
    int64_t bytes = stored_bytes_of(db, job->owner);
    creation->most_threads = quotas_of(db, job->owner).threads;
    return quotas_admit(
               db, job->owner,
               (struct demand){creation->count, job->priority, creation->entries->task->ranks},
               error) &&
           insert_entries(db, creation) && quotas_admit_bytes(db, job->owner, bytes, error);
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

static bool is_known_key(struct jobs *jobs, struct creation *creation, const char *key)
{
    struct saddle_error ignored;
    struct job earlier;
    struct database *db = key ? store_begin(jobs->store, &ignored) : NULL;
    bool known = db && jobs_select(db, &(struct job_filter){.idempotency_key = key}, &earlier, 1,
                                   &creation->arena) == 1;
    return store_end(db) && known;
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
    bool ok = (jobs_have_room(jobs, creation.count, error) ||
               is_known_key(jobs, &creation, request->idempotency_key)) &&
              describe(&creation, jobs->config, error) && write_blobs(&creation, error) &&
              list_entries(&creation, error) && store_write(jobs->store, insert, &creation, error);
    bool created = ok && !creation.is_repeat;
    if (created)
        queue_entries(jobs, &creation, request);
    for (int k = 0; !created && creation.entries && k < creation.count; k++)
        task_free(creation.entries[k].task);
    memcpy(id, creation.job.id, JOB_ID_SIZE);
    blob_writer_free(&creation.model, created);
    blob_writer_free(&creation.start, created);
    arena_free(&creation.arena);
    return ok;
}
