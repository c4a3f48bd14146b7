/* Determinism, checkpoints and failed allocations. */
#include "linear/kernels.h"
#include "support/options.h"
#include "tests/unit/support.h"

static struct saddle_error error;

struct bytes {
    char *at;
    size_t size;
};

static struct bytes checkpoint_of(struct saddle_solver *solver)
{
    struct bytes saved = {0};
    FILE *file = open_memstream(&saved.at, &saved.size);
    assert_true(saddle_solver_save(solver, saddle_file_sink(file), &error));
    fclose(file);
    return saved;
}

static bool restore(struct saddle_solver *solver, struct bytes saved)
{
    return saddle_solver_restore(
        solver, saddle_span_source(&(struct saddle_span){saved.at, saved.size}), &error);
}

static void run_to_end(struct saddle_solver *solver)
{
    while (saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE)
        continue;
}

/* With `every`, moves to a new solver through a checkpoint after each so many advances. */
static struct saddle_result *solve(const struct saddle_model *model, const char *text, int threads,
                                   int every)
{
    struct saddle_options *options = options_of(text);
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    assert_non_null(solver);
    saddle_solver_set_threads(solver, threads);
    for (int advances = 0; saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE;) {
        if (every == 0 || !saddle_solver_can_save(solver) || ++advances % every != 0)
            continue;
        struct bytes saved = checkpoint_of(solver);
        saddle_solver_free(solver);
        solver = saddle_solver_create(model, options, &error);
        assert_true(restore(solver, saved));
        free(saved.at);
    }
    struct saddle_result *result = saddle_solver_result(solver, &error);
    saddle_solver_free(solver);
    saddle_options_free(options);
    return result;
}

static void assert_same_and_free(struct saddle_result *a, struct saddle_result *b)
{
    assert_int_equal(a->status, b->status);
    assert_int_equal(a->iterations, b->iterations);
    assert_int_equal(a->restarts, b->restarts);
    assert_memory_equal(a->x, b->x, (size_t)a->columns * sizeof(double));
    assert_memory_equal(a->y, b->y, (size_t)a->rows * sizeof(double));
    saddle_result_free(a);
    saddle_result_free(b);
}

TEST(every_method_and_scheme_resumes_bit_for_bit)
{
    static const char *const methods[] = {"halpern", "pdhg", "egm", "admm", "ppm"};
    static const char *const schemes[] = {"adaptive", "none", "fixed restart_length=70",
                                          "flexible"};
    struct saddle_model *model = saddle_model_generate("capacity", 500, 1, &error);
    for (int method = 0; method < 5; method++) {
        for (int scheme = 0; scheme < (method == 0 ? 3 : 4); scheme++) {
            char text[128];
            snprintf(text, sizeof text, "method=%s restart=%s iteration_limit=%d", methods[method],
                     schemes[scheme], method == 4 ? 333 : 1111);
            assert_same_and_free(solve(model, text, 1, 0), solve(model, text, 1, 3));
        }
    }
    saddle_model_free(model);
}

TEST(a_solve_restored_at_its_limit_gives_the_same_answer)
{
    struct saddle_model *model = saddle_model_generate("flow", 2000, 1, &error);
    for (int limit = 130; limit <= 170; limit += 10) {
        char text[32];
        snprintf(text, sizeof text, "iteration_limit=%d", limit);
        struct saddle_options *options = options_of(text);
        struct saddle_solver *first = saddle_solver_create(model, options, &error),
                             *second = saddle_solver_create(model, options, &error);
        run_to_end(first);
        struct bytes saved = checkpoint_of(first);
        assert_true(restore(second, saved));
        run_to_end(second);
        assert_int_equal(saddle_solver_progress(first)->sequence,
                         saddle_solver_progress(second)->sequence);
        assert_same_and_free(saddle_solver_result(first, &error),
                             saddle_solver_result(second, &error));
        free(saved.at);
        saddle_solver_free(first);
        saddle_solver_free(second);
        saddle_options_free(options);
    }
    saddle_model_free(model);
}

TEST(threads_change_no_bit)
{
    struct saddle_model *model = saddle_model_generate("flow", 500000, 1, &error);
    assert_same_and_free(solve(model, "iteration_limit=250", 1, 0),
                         solve(model, "iteration_limit=250", 2, 0));
    saddle_model_free(model);
}

TEST(avx512_and_avx2_compute_the_same_bits)
{
    if (!kernels_select(KERNELS_AVX512))
        skip();
    struct saddle_model *model = saddle_model_generate("capacity", 20000, 1, &error);
    assert_same_and_free(solve(model, "kernels=avx512 iteration_limit=1000", 1, 0),
                         solve(model, "kernels=avx2 iteration_limit=1000", 1, 0));
    saddle_model_free(model);
}

TEST(a_checkpoint_outlives_other_options_but_not_damage)
{
    struct saddle_model *model = saddle_model_generate("flow", 2000, 1, &error);
    struct saddle_options *before = options_of("iteration_limit=205"),
                          *after = options_of("presolve=false method=pdhg");
    struct saddle_solver *solver = saddle_solver_create(model, before, &error);
    run_to_end(solver);
    struct bytes saved = checkpoint_of(solver);
    double objective = saddle_solver_progress(solver)->primal_objective;
    saddle_solver_free(solver);
    solver = saddle_solver_create(model, after, &error);
    for (size_t at = 0; at < saved.size; at += 97) {
        saved.at[at] ^= 4;
        assert_false(restore(solver, saved));
        assert_int_equal(error.code, SADDLE_CORRUPT);
        saved.at[at] ^= 4;
        assert_false(restore(solver, (struct bytes){saved.at, at}));
    }
    assert_true(restore(solver, saved));
    while (saddle_solver_advance(solver, &error) == SADDLE_EVENT_WORKING)
        continue;
    assert_int_equal(saddle_solver_progress(solver)->iteration, 205);
    assert_near(saddle_solver_progress(solver)->primal_objective, objective, 1e-9);
    free(saved.at);
    saddle_solver_free(solver);
    saddle_options_free(before);
    saddle_options_free(after);
    saddle_model_free(model);
}

/* AddressSanitizer checks that each failure also leaks nothing. */
TEST(any_allocation_may_fail)
{
    struct saddle_model *generated = saddle_model_generate("capacity", 200, 1, &error);
    for (int variant = 0; variant < 2; variant++) {
        struct saddle_options *options =
            options_of(variant ? "method=admm iteration_limit=50" : "iteration_limit=500");
        struct bytes text = {0};
        FILE *file = open_memstream(&text.at, &text.size);
        assert_true(saddle_model_write(generated, variant ? SADDLE_FORMAT_LP : SADDLE_FORMAT_MPS,
                                       saddle_file_sink(file), &error));
        fclose(file);
        for (int64_t count = 1;; count++) {
            struct saddle_span span = {text.at, text.size};
            allocations_until_failure = count;
            struct saddle_model *model =
                saddle_model_read(saddle_span_source(&span), NULL, NULL, &error);
            struct saddle_result *result = model ? saddle_solve(model, options, &error) : NULL;
            bool none_failed = allocations_until_failure > 0;
            allocations_until_failure = 0;
            assert_true(none_failed ? result && count > 50
                                    : !result && error.code == SADDLE_NO_MEMORY);
            saddle_result_free(result);
            saddle_model_free(model);
            if (none_failed)
                break;
        }
        free(text.at);
        saddle_options_free(options);
    }
    saddle_model_free(generated);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_and_scheme_resumes_bit_for_bit),
        cmocka_unit_test(a_solve_restored_at_its_limit_gives_the_same_answer),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(avx512_and_avx2_compute_the_same_bits),
        cmocka_unit_test(a_checkpoint_outlives_other_options_but_not_damage),
        cmocka_unit_test(any_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
