/* What a caller needs in order to share a core and the memory between solves. */
#include "simplex/replay.h"
#include "tests/unit/solving.h"

/* The shortest turns that there can be: a new solver after every step. */
static void assert_steps_suffice(const struct saddle_model *model, const char *text,
                                 enum saddle_phase phase)
{
    struct saddle_options *options = options_of(text);
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    int turns_in_phase = 0;
    for (int turns = 0; saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE;) {
        if (saddle_solver_standing(solver) != SADDLE_AFTER_STEP)
            continue;
        assert_true(++turns < 1000);
        turns_in_phase += solver->context.turn.phase == (int32_t)phase;
        solver = move_through_checkpoint(solver, model, options);
    }
    assert_true(turns_in_phase > 0);
    assert_same_and_free(saddle_solver_result(solver, &error), solve(model, text, 1, 0));
    saddle_solver_free(solver);
    saddle_options_free(options);
}

TEST(turns_of_one_step_end_at_the_same_bits)
{
    struct saddle_model *model = saddle_model_generate("qap", 2000, 1, &error);
    assert_steps_suffice(model, "method=halpern iteration_limit=300", SADDLE_PHASE_FIRST_ORDER);
    assert_steps_suffice(model, "method=barrier crossover=off", SADDLE_PHASE_BARRIER);
    assert_steps_suffice(model, "method=barrier crossover=on", SADDLE_PHASE_CROSSOVER);
    assert_steps_suffice(model, "method=simplex", SADDLE_PHASE_SIMPLEX);
    model->row_lower[0] = model->row_upper[0] = 3;
    assert_steps_suffice(model, "method=barrier conflict=on", SADDLE_PHASE_CONFLICT);
    saddle_model_free(model);
}

TEST(a_phase_that_has_given_way_has_no_pivots_to_repeat)
{
    struct saddle_model *model = saddle_model_generate("qap", 12000, 1, &error);
    struct saddle_options *options = options_of("method=simplex iteration_limit=6000");
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    int turns = 0;
    for (double booked = 0; saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE;) {
        if (work_so_far(&solver->schedule) == booked)
            continue;
        booked = work_so_far(&solver->schedule);
        assert_true(reserve_state(&solver->reserve, COLD_SIMPLEX, solver->phase_state));
        struct replay_numbers saved;
        memcpy(&saved, solver->reserve.states[COLD_SIMPLEX].bytes, sizeof saved);
        assert_int_equal(saved.stages.iterations, solver->context.trace.iterations);
        turns++;
    }
    assert_true(turns > 2);
    saddle_solver_free(solver);
    saddle_options_free(options);
    saddle_model_free(model);
}

TEST(the_rivals_of_a_given_basis_are_weighed_after_presolve)
{
    struct saddle_model *model = saddle_model_generate("storage", 30000, 1, &error);
    struct saddle_result *vertex = solve(model, "crossover=on", 1, 0);
    uint64_t random = 1;
    for (int32_t j = 0; j < model->columns; j++)
        model->objective[j] *= random_between(&random, 0.01, 10);
    struct saddle_solver *solver = saddle_solver_create(model, NULL, &error);
    assert_true(
        saddle_solver_start_from_basis(solver, vertex->column_status, vertex->row_status, &error));
    while (solver->schedule.phase >= WARM_SIMPLEX)
        assert_int_not_equal(saddle_solver_advance(solver, &error), SADDLE_EVENT_DONE);
    assert_true(solver->schedule.awaits_size && solver->schedule.contenders[WARM_SIMPLEX].work > 0);
    run_to_end(solver);
    assert_true(solver->context.answer.is_exact);
    saddle_solver_free(solver);
    saddle_result_free(vertex);
    saddle_model_free(model);
}

static int64_t most_factor_memory(const struct saddle_model *model, const char *text)
{
    struct saddle_options *options = options_of(text);
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    int64_t most = 0;
    while (saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE)
        most = more(most, saddle_solver_factor_memory(solver));
    saddle_solver_free(solver);
    saddle_options_free(options);
    return most;
}

/* A QAP's factors have many more entries than its matrix. */
TEST(every_factor_is_reported)
{
    struct saddle_model *model = saddle_model_generate("qap", 4000, 1, &error);
    int64_t least = 200 * ((int64_t)model->rows + model->columns) + 100000;
    assert_true(most_factor_memory(model, "method=simplex iteration_limit=1500") > least);
    assert_true(most_factor_memory(model, "method=barrier iteration_limit=1") > least);
    assert_true(most_factor_memory(model, "method=admm iteration_limit=1") > least);
    assert_true(most_factor_memory(model, "method=halpern iteration_limit=1") == 0);
    saddle_model_free(model);
}

static bool allow_up_to(void *left, int64_t bytes, struct saddle_error *refusal)
{
    return (*(int64_t *)left -= bytes) >= 0 || saddle_fail(refusal, SADDLE_TOO_LARGE, "no more");
}

TEST(a_permit_stops_reading_and_ranging)
{
    struct saddle_model *model = saddle_model_generate("flow", 8000, 1, &error);
    struct saddle_result *vertex = solve(model, "crossover=on", 1, 0);
    struct bytes text = {0};
    FILE *file = open_memstream(&text.at, &text.size);
    assert_true(saddle_model_write(model, SADDLE_FORMAT_MPS, saddle_file_sink(file), &error));
    fclose(file);
    for (int is_enough = 0; is_enough < 2; is_enough++) {
        int64_t left = is_enough ? 10000000 : 800000;
        struct saddle_permit permit = {allow_up_to, &left};
        struct saddle_span span = {text.at, text.size};
        struct saddle_model *read =
            saddle_model_read_with(saddle_span_source(&span), NULL, NULL, permit, &error);
        assert_true(is_enough ? read != NULL : !read && strcmp(error.message, "no more") == 0);
        struct saddle_ranging *ranging = saddle_ranging_create_with(model, vertex, permit, &error);
        assert_int_equal(ranging != NULL, is_enough);
        saddle_ranging_free(ranging);
        saddle_model_free(read);
    }
    free(text.at);
    saddle_result_free(vertex);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(turns_of_one_step_end_at_the_same_bits),
        cmocka_unit_test(a_phase_that_has_given_way_has_no_pivots_to_repeat),
        cmocka_unit_test(the_rivals_of_a_given_basis_are_weighed_after_presolve),
        cmocka_unit_test(every_factor_is_reported),
        cmocka_unit_test(a_permit_stops_reading_and_ranging)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
