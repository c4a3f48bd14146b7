/* saddle-ampl: the solver that AMPL, JuMP and Pyomo start on a .nl file. */
#include "client/ampl/nl.h"
#include "client/cli/display.h"
#include "client/cli/watch.h"

#include <stdlib.h>
#include <string.h>

struct run {
    struct arguments arguments; /* first, so that a remote leads back here */
    struct session *session;
    struct submission problem;
    struct progress_table table;
};

static int finish(struct run *run, const Saddle__Result *result)
{
    progress_table_end(&run->table);
    write_solution(run->session, run->problem.model, result);
    return EXIT_OK;
}

static int solve_here(struct run *run)
{
    struct submission *problem = &run->problem;
    struct saddle_error error;
    struct saddle_solver *solver = saddle_solver_create(problem->model, problem->options, &error);
    enum saddle_event event =
        solver && (!problem->start || start_apply(problem->start, solver, &error))
            ? SADDLE_EVENT_WORKING
            : SADDLE_EVENT_FAILED;
    while (event != SADDLE_EVENT_DONE && event != SADDLE_EVENT_FAILED) {
        Saddle__TracePoint point;
        event = saddle_solver_advance(solver, &error);
        progress_to_message(&point, saddle_solver_progress(solver));
        if (event == SADDLE_EVENT_PROGRESS || event == SADDLE_EVENT_RESTART)
            progress_table_show(&run->table, &point);
    }
    struct saddle_result *result =
        event == SADDLE_EVENT_DONE ? saddle_solver_result(solver, &error) : NULL;
    const Saddle__Result *message =
        result ? result_to_message(&problem->arena, result, problem->model, WITH_NAMES) : NULL;
    int code = result && arena_check(&problem->arena, &error) ? finish(run, message)
                                                              : complain_of(NULL, &error);
    saddle_result_free(result);
    saddle_solver_free(solver);
    return code;
}

/* No one is left to read the answer of an interrupted run, so its job is cancelled. */
static int solve_on_daemon(struct remote *remote)
{
    struct run *run = (struct run *)remote->arguments;
    const Saddle__Job *job = remote_submit(remote, &run->problem);
    if (!job)
        return remote_complain(remote);
    snprintf(remote->id, sizeof remote->id, "%s", job->id);
    job = follow_job(remote, &run->table);
    if (interrupted) {
        interrupted = 0;
        remote_call(remote, (struct call){"POST", "/cancel", .reply = &saddle__job__descriptor});
        return complain(EXIT_INTERRUPTED, "interrupted; 'saddle resume %s' goes on with the job",
                        remote->id);
    }
    if (job && strcmp(job->state, "finished") != 0)
        return complain(EXIT_FAILED, "job %s is %s. %s", job->id, job->state,
                        job->message ? job->message : "");
    const Saddle__Result *result =
        job ? remote_call(remote,
                          (struct call){"GET", "/result", .reply = &saddle__result__descriptor})
            : NULL;
    return result ? finish(run, result) : remote_complain(remote);
}

int main(int count, char **words)
{
    (void)count;
    struct run run = {0};
    struct given_flag url = {"url", getenv("SADDLE_URL")};
    bool shows_progress;
    run.session = read_problem(words, &run.problem, &url.value, &shows_progress);
    run.table.quiet = !shows_progress;
    run.arguments = (struct arguments){.given = &url, .count = 1};
    char **warnings =
        strings_to_array(&run.problem.arena, run.problem.model->warnings, &(size_t){0});
    print_warnings(warnings,
                   warnings ? (size_t)saddle_strings_count(run.problem.model->warnings) : 0);
    bool is_local = !url.value || !*url.value || strcmp(url.value, "local") == 0;
    int code = is_local ? solve_here(&run) : with_remote(&run.arguments, false, solve_on_daemon);
    submission_free(&run.problem);
    return flush_output(code);
}
