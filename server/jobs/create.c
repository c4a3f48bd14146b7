/* Storing and queuing a new job. */
#include "proto/codec.h"
#include "server/jobs/job_options.h"
#include "server/jobs/jobs.h"
#include "server/jobs/ranks.h"
#include "server/support/clock.h"
#include "server/support/log.h"

#include <stdlib.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

struct creation {
    /* Everything that makes two requests the same goes through this hash on its way to `target`. */
    XXH3_state_t hash;
    struct saddle_sink target;
    struct job job;
    struct blob_writer model, start;
    struct arena arena;
    bool has_start, is_repeat;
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

static char *joined_lines(struct arena *arena, const struct saddle_strings *list)
{
    size_t size = 1;
    for (int32_t k = 0; k < saddle_strings_count(list); k++)
        size += strlen(saddle_strings_at(list, k)) + 1;
    char *text = arena_array(arena, size, 1), *end = text;
    for (int32_t k = 0; text && k < saddle_strings_count(list); k++)
        end = stpcpy(stpcpy(end, saddle_strings_at(list, k)), "\n");
    return text;
}

static bool describe(struct creation *creation, const struct config *config,
                     const struct new_job *request, struct saddle_error *error)
{
    const struct saddle_model *model = request->model;
    struct job *job = &creation->job;
    *job = (struct job){.name = request->name ? request->name : "",
                        .parent = request->parent,
                        .idempotency_key = request->idempotency_key,
                        .priority = request->priority,
                        .rows = model->rows,
                        .columns = model->columns,
                        .nonzeros = model->row_starts[model->rows],
                        .model = request->stored_model,
                        .created_at = wall_milliseconds()};
    int64_t memory = saddle_memory_estimate(job->rows, job->columns, job->nonzeros);
    if (memory > config->max_memory)
        return FAIL(error, SADDLE_TOO_LARGE,
                    "the model needs about %lld MB of memory, and the daemon's limit is %lld MB",
                    (long long)(memory >> 20), (long long)(config->max_memory >> 20));
    if (!ranks_check(config, request->options, error))
        return false;
    const char *asked = options_to_text(&creation->arena, request->options);
    option_default(request->options, "tolerance", DEFAULT_TOLERANCE);
    option_default(request->options, "time_limit", config->time_limit);
    job->options = options_to_text(&creation->arena, request->options);
    job->warnings = joined_lines(&creation->arena, model->warnings);
    uint64_t random;
    if (!arena_check(&creation->arena, error) ||
        !(uv_random(NULL, NULL, &random, sizeof random, 0, NULL) == 0 ||
          FAIL(error, UNAVAILABLE, "no random numbers")))
        return false;
    snprintf(job->id, sizeof job->id, "%016llx", (unsigned long long)random);
    const char *texts[] = {job->name, asked, ""};
    XXH3_64bits_reset_withSeed(&creation->hash, (uint64_t)job->priority);
    for (int k = 0; k < 3; k++)
        XXH3_64bits_update(&creation->hash, texts[k], strlen(texts[k]) + 1);
    return true;
}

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

/* Sets `found` if there is a job with the key of `job`, and gives `job` its id. */
static bool look_up_key(struct database *db, struct job *job, bool *found, struct arena *arena,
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

bool jobs_find_repeat(struct jobs *jobs, const struct new_job *request, char id[JOB_ID_SIZE],
                      struct saddle_error *error)
{
    struct job job = {.parent = request->parent,
                      .idempotency_key = request->idempotency_key,
                      .request_hash = request->request_hash};
    struct arena arena = {0};
    struct database *db = store_begin(jobs->store, error);
    bool found, ok = db && look_up_key(db, &job, &found, &arena, error);
    memcpy(id, job.id, JOB_ID_SIZE);
    arena_free(&arena);
    return store_end(db) && ok;
}

static bool insert(struct database *db, void *context, struct saddle_error *error)
{
    struct creation *creation = context;
    bool ok = look_up_key(db, &creation->job, &creation->is_repeat, &creation->arena, error);
    if (!ok || creation->is_repeat)
        return ok;
    struct job job = creation->job;
    job.model = job.model ? job.model : blob_finish(db, &creation->model);
    job.start = creation->has_start ? blob_finish(db, &creation->start) : 0;
    ok = job_insert(db, &job);
    creation->job.number = job.number;
    return ok;
}

bool jobs_have_room(struct jobs *jobs, struct saddle_error *error)
{
    return scheduler_load(&jobs->scheduler).queued < jobs->config->max_queue ||
           FAIL(error, QUEUE_FULL, "the queue has reached its limit of %lld jobs; try again later",
                (long long)jobs->config->max_queue);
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

bool jobs_create(struct jobs *jobs, struct new_job *request, char id[JOB_ID_SIZE],
                 struct saddle_error *error)
{
    struct creation creation = {.model.store = jobs->store,
                                .start.store = jobs->store,
                                .has_start = request->start != NULL};
    struct job *job = &creation.job;
    bool ok =
        (jobs_have_room(jobs, error) || is_known_key(jobs, &creation, request->idempotency_key)) &&
        describe(&creation, jobs->config, request, error) &&
        (job->model ||
         saddle_model_save(request->model, hashed(&creation, &creation.model), error));
    ok = ok && (!request->start ||
                protobuf_encode(&request->start->base, hashed(&creation, &creation.start), error));
    if (ok && job->idempotency_key)
        job->request_hash =
            job->parent ? request->request_hash : (int64_t)XXH3_64bits_digest(&creation.hash);
    struct task *task = ok ? task_for(job, error) : NULL;
    ok = task && store_write(jobs->store, insert, &creation, error);
    bool created = ok && !creation.is_repeat;
    if (created) {
        LOG(INFO, "job_created", "job", job->id, "name", job->name, "parent", job->parent);
        task->number = job->number;
        task->model = request->model;
        request->model = NULL;
        scheduler_add(&jobs->scheduler, task);
    } else {
        free(task);
    }
    memcpy(id, job->id, JOB_ID_SIZE);
    blob_writer_free(&creation.model, created);
    blob_writer_free(&creation.start, created);
    arena_free(&creation.arena);
    return ok;
}
