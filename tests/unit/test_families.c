/* Names that are kept as families. */
#include "tests/unit/solving.h"

#define LABELS(text) {text, sizeof(text)}

static const struct saddle_span AXES[] = {LABELS("early\0late"), LABELS("north\0\0Köln")};
static const struct saddle_family FAMILIES[] = {{"flow", 2, .axes = AXES},
                                                {"none", 2, AXES, 0, (const int64_t[]){0}},
                                                {"cut", 2, AXES, 2, (const int64_t[]){5, 0}},
                                                {.name = "spare"}};
static const char *const NAMES[] = {"flow[early,north]",
                                    "flow[early,]",
                                    "flow[early,Köln]",
                                    "flow[late,north]",
                                    "flow[late,]",
                                    "flow[late,Köln]",
                                    "cut[late,Köln]",
                                    "cut[early,north]",
                                    "spare",
                                    "plain"};

static struct saddle_model *named_model(void)
{
    struct saddle_model *model = saddle_model_create(0, COUNT_OF(NAMES), 0, &error);
    bool ok = model;
    for (int k = 0; ok && k < COUNT_OF(FAMILIES); k++)
        ok = saddle_strings_add_family(&model->column_names, &FAMILIES[k], &error);
    if (ok && saddle_strings_add(&model->column_names, "plain", &error) &&
        saddle_model_finish(model, NULL, &error))
        return model;
    saddle_model_free(model);
    return NULL;
}

static struct bytes stored_form(const struct saddle_model *model)
{
    struct bytes saved = {0};
    FILE *file = open_memstream(&saved.at, &saved.size);
    assert_true(saddle_model_save(model, saddle_file_sink(file), &error));
    fclose(file);
    return saved;
}

static struct saddle_model *load(struct bytes saved)
{
    return saddle_model_load(saddle_span_source(&(struct saddle_span){saved.at, saved.size}),
                             &error);
}

static void assert_names(const struct saddle_model *model)
{
    assert_int_equal(saddle_strings_count(model->column_names), COUNT_OF(NAMES));
    for (int k = COUNT_OF(NAMES) - 1; k >= 0; k--) {
        assert_string_equal(saddle_strings_at(model->column_names, k), NAMES[k]);
        assert_int_equal(saddle_strings_find(model->column_names, NAMES[k]), k);
    }
}

TEST(the_last_axis_runs_fastest_also_after_storing)
{
    struct saddle_model *model = named_model();
    struct bytes saved = stored_form(model);
    struct saddle_model *loaded = load(saved);
    assert_names(model);
    assert_names(loaded);
    saddle_model_free(model);
    saddle_model_free(loaded);
    free(saved.at);
}

TEST(every_damaged_byte_and_every_cut_is_noticed)
{
    struct saddle_model *model = named_model();
    struct bytes saved = stored_form(model);
    for (size_t k = 0; k < saved.size; k++) {
        assert_null(load((struct bytes){saved.at, k}));
        saved.at[k] ^= 0x40;
        assert_null(load(saved));
        assert_int_not_equal(error.code, SADDLE_NO_MEMORY);
        saved.at[k] ^= 0x40;
    }
    saddle_model_free(model);
    free(saved.at);
}

TEST(any_allocation_may_fail)
{
    struct saddle_model *model = named_model();
    struct bytes saved = stored_form(model);
    for (int is_loaded = 0; is_loaded < 2; is_loaded++) {
        for (int64_t count = 1, left = 0; left == 0; count++) {
            saddle_model_free(model);
            allocations_until_failure = count;
            model = is_loaded ? load(saved) : named_model();
            left = allocations_until_failure;
            allocations_until_failure = 0;
            assert_true(left > 0 ? model && count > 10 : !model && error.code == SADDLE_NO_MEMORY);
        }
    }
    saddle_model_free(model);
    free(saved.at);
}

TEST(a_refused_family_adds_no_name)
{
    const struct saddle_family refused[] = {{.name = "\xff"},
                                            {"x", 1, .axes = &(struct saddle_span)LABELS("\xc3")},
                                            {"x", 1, .axes = &(struct saddle_span){"open", 4}},
                                            {"x", 2, AXES, 1, (const int64_t[]){6}},
                                            {"x", .axis_count = -1}};
    struct saddle_model *model = named_model();
    for (int k = 0; k < COUNT_OF(refused); k++) {
        assert_false(saddle_strings_add_family(&model->column_names, &refused[k], &error));
        assert_int_equal(error.code, SADDLE_INVALID_MODEL);
        assert_int_equal(saddle_strings_count(model->column_names), COUNT_OF(NAMES));
    }
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_last_axis_runs_fastest_also_after_storing),
        cmocka_unit_test(every_damaged_byte_and_every_cut_is_noticed),
        cmocka_unit_test(any_allocation_may_fail), cmocka_unit_test(a_refused_family_adds_no_name)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
