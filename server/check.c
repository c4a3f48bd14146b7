/* saddled check [FILE]: reads every job's data, reports what is damaged, and saves what is sound.
 */
#include "server/commands.h"
#include "server/jobs/stored.h"
#include "server/store/salvage.h"

struct check {
    struct database *db;
    struct database *copy; /* NULL if nothing is to be saved */
    struct saddle_error error;
    long long sound, damaged, lost;
};

/* Takes a failure to read something as damage, unless it was the machine's. */
static bool is_damage(struct check *check, bool was_read)
{
    bool in_structure = forgive_damage(check->db);
    return in_structure || (!was_read && failed_with(&check->error, SADDLE_CORRUPT));
}

static bool check_start(struct check *check, const struct job *job,
                        const struct saddle_model *model)
{
    struct arena arena = {0};
    bool is_sound = !job->start ||
                    !is_damage(check, stored_start(check->db, job, model, &arena, &check->error));
    arena_free(&arena);
    return is_sound;
}

/* Returns how many are damaged. A finished job's newest is its result. */
static int check_checkpoints(struct check *check, const struct job *job,
                             const struct saddle_model *model, bool *has_newest)
{
    int damaged = 0, count = 0;
    for (struct checkpoint each = {0}; checkpoint_previous(check->db, job->number, &each);
         count++) {
        bool is_sound =
            !is_damage(check,
                       stored_checkpoint_is_sound(check->db, model, each.blob, &check->error)) &&
            (!check->copy || salvage_checkpoint(check->db, check->copy, job->number, each.blob));
        *has_newest |= count == 0 && is_sound;
        damaged += !is_sound;
    }
    return damaged + is_damage(check, true);
}

static void check_history(struct check *check, const struct job *job,
                          const struct saddle_model *model)
{
    bool has_start = check_start(check, job, model), has_newest = false;
    if (check->copy)
        salvage_job(check->db, check->copy, job, job->start && has_start);
    bool has_trace = check->copy ? salvage_trace(check->db, check->copy, job->number)
                                 : trace_is_sound(check->db, job->number);
    int damaged = check_checkpoints(check, job, model, &has_newest);
    bool lacks_result = job->state == FINISHED && !has_newest;
    if (has_start && has_trace && damaged == 0 && !lacks_result) {
        check->sound++;
        return;
    }
    check->damaged++;
    printf("job %s is damaged:%s%s%s%s\n", job->id, has_start ? "" : " its starting point;",
           has_trace ? "" : " its trace;", damaged > lacks_result ? " a checkpoint;" : "",
           lacks_result ? " its result, which resuming computes again;" : "");
    if (check->copy && lacks_result)
        job_set_state(check->copy, job->number, PAUSED, NULL, NULL);
    if (check->copy)
        job_add_warning(check->copy, job->number,
                        "part of the job's data was damaged, and was left out");
}

static void check_job(struct check *check, int64_t number)
{
    struct arena arena = {0};
    struct job job;
    bool found = job_at(check->db, number, &job, &arena);
    struct saddle_model *model = found ? stored_problem(check->db, &job, &check->error) : NULL;
    if (model) {
        check_history(check, &job, model);
    } else if (is_damage(check, !found) || found) {
        check->lost++;
        if (found)
            printf("job %s is lost: %s\n", job.id, check->error.message);
        else
            printf("the job submitted as number %lld is lost, unless it had been deleted\n",
                   (long long)number);
    }
    saddle_model_free(model);
    arena_free(&arena);
}

bool check_store(const struct config *config, struct saddle_error *error)
{
    const char *path = config->operands[1];
    struct check check = {0};
    if (config->operands[2])
        return FAIL(error, BAD_REQUEST, "use 'saddled check' or 'saddled check FILE'");
    check.db = store_inspect(config->data_dir, &check.error);
    if (!check.db || !database_hold_view(check.db) ||
        (path && !(check.copy = salvage_open(path, &check.error)))) {
        store_end_inspection(check.db);
        *error = check.error;
        return false;
    }
    bool is_sound = structure_is_sound(check.db);
    if (is_damage(&check, is_sound))
        printf("the database's structure is damaged: %s\n", check.error.message);
    if (check.copy && !salvage_table(check.db, check.copy, "tokens"))
        puts("some tokens are lost; create them again");
    if (check.copy && !salvage_table(check.db, check.copy, "quotas"))
        puts("some quotas are lost; set them again");
    if (check.copy && !salvage_table(check.db, check.copy, "audit"))
        puts("part of the audit trail is lost");
    for (int64_t number = 1, last = last_job_number(check.db); number <= last; number++)
        check_job(&check, number);
    bool ok = !database_has_failed(check.db);
    ok = check.copy ? salvage_close(check.copy, path, ok) : ok;
    store_end_inspection(check.db);
    *error = check.error;
    if (ok)
        printf("%lld jobs are sound, %lld damaged and %lld lost\n", check.sound, check.damaged,
               check.lost);
    if (ok && path)
        printf(
            "what is sound is in %s; to use it, put it in an empty data directory as saddle.db\n",
            path);
    return ok && (path || (is_sound && check.damaged + check.lost == 0) ||
                  FAIL(error, SADDLE_CORRUPT,
                       "the store is damaged; 'saddled check FILE' saves what is sound"));
}
