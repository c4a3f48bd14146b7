/* Several ranks, as threads of this process. */
#include "tests/unit/support.h"

#include <glob.h>
#include <pthread.h>

enum {
    MOST_RANKS = 5
};

struct member {
    struct saddle_ranks ranks;
    struct team *team;
    pthread_t thread;
    pthread_barrier_t with_leader;
    void *offered;
    bool ok;
};

struct team {
    struct member members[MOST_RANKS];
    pthread_barrier_t all;
};

static void combine(void *context, double *values, size_t count, enum saddle_combination how)
{
    struct member *self = context, *members = self->team->members;
    self->offered = values;
    pthread_barrier_wait(&self->team->all);
    for (size_t k = 0; self == members && k < count; k++) {
        for (int rank = 1; rank < self->ranks.count; rank++) {
            double other = ((double *)members[rank].offered)[k];
            values[k] = how == SADDLE_SUM ? values[k] + other : larger(values[k], other);
        }
        for (int rank = 1; rank < self->ranks.count; rank++)
            ((double *)members[rank].offered)[k] = values[k];
    }
    pthread_barrier_wait(&self->team->all);
}

static void send_bytes(void *context, int to, void *bytes, size_t size)
{
    struct member *self = context, *members = self->team->members;
    pthread_barrier_t *meeting =
        to == SADDLE_ALL_RANKS ? &self->team->all : &members[to].with_leader;
    self->offered = bytes;
    pthread_barrier_wait(meeting);
    if (self != members)
        memcpy(bytes, members[0].offered, size);
    pthread_barrier_wait(meeting);
}

static void *follow(void *context)
{
    struct member *self = context;
    struct saddle_error error;
    self->ok = saddle_follow(&self->ranks, 1, &error);
    return NULL;
}

struct checkpoint {
    char *at;
    size_t size;
};

struct outcome {
    struct saddle_result *result;
    struct saddle_layout layout;
};

/* Frees the model. Continues from `checkpoint` if that holds one, and leaves the last one there. */
static struct outcome solve(struct saddle_model *model, const char *text, int count,
                            struct checkpoint *checkpoint)
{
    struct saddle_error error;
    struct team team;
    pthread_barrier_init(&team.all, NULL, (unsigned)count);
    for (int rank = 0; rank < count; rank++) {
        struct member *member = &team.members[rank];
        *member = (struct member){{rank, count, combine, send_bytes, member}, .team = &team};
        pthread_barrier_init(&member->with_leader, NULL, 2);
        if (rank > 0)
            pthread_create(&member->thread, NULL, follow, member);
    }
    struct saddle_options *options = options_of(text);
    const struct saddle_ranks *ranks = &team.members[0].ranks;
    struct saddle_solver *solver = saddle_solver_create_on(ranks, model, options, &error);
    if (checkpoint && checkpoint->at) {
        struct saddle_span span = {checkpoint->at, checkpoint->size};
        assert_true(saddle_solver_restore(solver, saddle_span_source(&span), &error));
        free(checkpoint->at);
    }
    while (saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE)
        continue;
    if (checkpoint) {
        FILE *file = open_memstream(&checkpoint->at, &checkpoint->size);
        assert_true(saddle_solver_save(solver, saddle_file_sink(file), &error));
        fclose(file);
    }
    struct outcome outcome = {saddle_solver_result(solver, &error), *saddle_solver_layout(solver)};
    saddle_dismiss(ranks);
    for (int rank = 1; rank < count; rank++) {
        pthread_join(team.members[rank].thread, NULL);
        assert_true(team.members[rank].ok);
    }
    saddle_solver_free(solver);
    saddle_options_free(options);
    saddle_model_free(model);
    return outcome;
}

static struct saddle_model *generated(const char *kind, int64_t nonzeros)
{
    return saddle_model_generate(kind, nonzeros, 1, &(struct saddle_error){0});
}

static void assert_alike_and_free(struct saddle_result *a, struct saddle_result *b,
                                  double tolerance)
{
    assert_int_equal(a->status, b->status);
    assert_int_equal(a->iterations, b->iterations);
    assert_int_equal(a->restarts, b->restarts);
    for (int32_t j = 0; j < a->columns; j++)
        assert_near(a->x[j], b->x[j], tolerance);
    for (int32_t i = 0; i < a->rows; i++)
        assert_near(a->y[i], b->y[i], tolerance);
    saddle_result_free(a);
    saddle_result_free(b);
}

static const char *const KINDS[] = {"capacity", "flow", "qap"};
static const char *const METHODS[] = {"halpern", "pdhg", "egm"};

/* Over a few restarts, before rounding has had time to grow. */
TEST(ranks_take_the_steps_of_one_process_and_hand_over_in_mid_epoch)
{
    for (int k = 0; k < 9; k++) {
        char whole[64], part[64];
        snprintf(whole, sizeof whole, "method=%s iteration_limit=330", METHODS[k % 3]);
        const char *kind = KINDS[k / 3];
        static const int counts[] = {4, 1, 3};
        struct checkpoint checkpoint = {0};
        struct saddle_result *relayed = NULL;
        for (int leg = 0; leg < 3; leg++) {
            snprintf(part, sizeof part, "method=%s iteration_limit=%d", METHODS[k % 3],
                     110 * (leg + 1));
            saddle_result_free(relayed);
            relayed = solve(generated(kind, 3000), part, counts[leg], &checkpoint).result;
        }
        free(checkpoint.at);
        assert_true(relayed->restarts >= 3);
        assert_alike_and_free(relayed, solve(generated(kind, 3000), whole, 1, NULL).result, 1e-6);
    }
}

TEST(the_same_ranks_resume_bit_for_bit)
{
    struct checkpoint checkpoint = {0};
    saddle_result_free(
        solve(generated("flow", 5000), "iteration_limit=455", 3, &checkpoint).result);
    assert_alike_and_free(
        solve(generated("flow", 5000), "iteration_limit=700", 3, &checkpoint).result,
        solve(generated("flow", 5000), "iteration_limit=700", 3, NULL).result, 0);
    free(checkpoint.at);
}

static struct saddle_model *read_model(const char *path)
{
    FILE *file = fopen(path, "rb");
    struct saddle_model *model =
        saddle_model_read(saddle_file_source(file), NULL, NULL, &(struct saddle_error){0});
    fclose(file);
    return model;
}

/* These have fewer rows than ranks, no rows, no optimum, crossed bounds and so on. */
TEST(the_smallest_models_get_their_verdicts)
{
    glob_t paths;
    assert_int_equal(glob("tests/cases/*.{lp,mps}", GLOB_BRACE, NULL, &paths), 0);
    for (size_t k = 0; k < 2 * paths.gl_pathc; k++) {
        const char *path = paths.gl_pathv[k / 2],
                   *text = k % 2
                               ? "method=halpern conflict=off presolve=false iteration_limit=20000"
                               : "method=halpern conflict=off iteration_limit=20000";
        struct saddle_model *model = read_model(path);
        if (!model || saddle_model_has_integers(model)) {
            saddle_model_free(model);
            continue;
        }
        struct saddle_result *one = solve(model, text, 1, NULL).result;
        struct saddle_result *five = solve(read_model(path), text, MOST_RANKS, NULL).result;
        assert_int_equal(five->status, one->status);
        /* A message may end with a figure, which depends on rounding. */
        const char *figure = strstr(one->message, "the gap is");
        size_t length = figure ? (size_t)(figure - one->message) : strlen(one->message) + 1;
        if (one->status != SADDLE_ITERATION_LIMIT)
            assert_memory_equal(five->message, one->message, length);
        if (one->status == SADDLE_OPTIMAL)
            assert_near(five->primal_objective, one->primal_objective, 1e-5);
        saddle_result_free(one);
        saddle_result_free(five);
    }
    globfree(&paths);
}

/* A path x_0 - x_1 - x_2 ..., whose rows and columns are both listed out of order. */
TEST(the_split_finds_the_structure_in_any_order)
{
    enum {
        N = 10007
    };
    struct saddle_error error;
    struct saddle_model *model = saddle_model_create(N, N, 2 * (int64_t)N, &error);
    for (int64_t i = 0; i < N; i++) {
        for (int64_t k = 0; k < 2; k++) {
            model->entry_columns[2 * i + k] = (int32_t)((i * 4999 + k) * 7321 % N);
            model->entry_values[2 * i + k] = 1;
        }
        model->row_starts[i + 1] = 2 * (i + 1);
        model->row_lower[i] = model->objective[i] = 1;
    }
    assert_true(saddle_model_finish(model, NULL, &error));
    struct outcome outcome = solve(model, "presolve=false", 4, NULL);
    assert_int_equal(outcome.layout.shared_rows + outcome.layout.shared_columns, 6);
    assert_near(outcome.result->primal_objective, N / 2.0, 1e-5);
    saddle_result_free(outcome.result);
}

TEST(no_rank_holds_much_more_than_its_share)
{
    for (int k = 0; k < 3; k++) {
        const char *options = "method=halpern iteration_limit=0";
        struct outcome one = solve(generated(KINDS[k], 100000), options, 1, NULL);
        struct outcome four = solve(generated(KINDS[k], 100000), options, 4, NULL);
        assert_in_range(100 * four.layout.matrix_bytes / one.layout.matrix_bytes, 25, 34);
        saddle_result_free(one.result);
        saddle_result_free(four.result);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_take_the_steps_of_one_process_and_hand_over_in_mid_epoch),
        cmocka_unit_test(the_same_ranks_resume_bit_for_bit),
        cmocka_unit_test(the_smallest_models_get_their_verdicts),
        cmocka_unit_test(the_split_finds_the_structure_in_any_order),
        cmocka_unit_test(no_rank_holds_much_more_than_its_share)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
