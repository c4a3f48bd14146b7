/* Included once by each test program, which is linked with --wrap for the allocators. */
#ifndef TESTS_UNIT_SUPPORT_H
#define TESTS_UNIT_SUPPORT_H

#include "saddle.h"
#include "support/numeric.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

/* While positive, counts allocations down; the one that takes it to 0 fails. */
static int64_t allocations_until_failure;

static bool allocation_fails(void)
{
    return allocations_until_failure > 0 && --allocations_until_failure == 0;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
void *__real_malloc(size_t size), *__real_calloc(size_t count, size_t size),
    *__real_realloc(void *old, size_t size);

void *__wrap_malloc(size_t size)
{
    return allocation_fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return allocation_fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
    return allocation_fails() ? NULL : __real_realloc(old, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

#define TEST(name) static void name(__attribute__((unused)) void **state)
#define assert_near(a, b, tolerance) assert_true(fabs((a) - (b)) <= (tolerance) * (1 + fabs(b)))

/* From the text of a model file. */
static inline struct saddle_model *model_of_text(const char *text)
{
    struct saddle_error error;
    struct saddle_span span = {text, strlen(text)};
    return saddle_model_read(saddle_span_source(&span), NULL, NULL, &error);
}

/* From text like "method=pdhg restart=none". */
static inline struct saddle_options *options_of(const char *text)
{
    struct saddle_error error;
    struct saddle_options *options = saddle_options_create(&error);
    char copy[256], *rest = copy;
    snprintf(copy, sizeof copy, "%s", text);
    for (char *value; (value = strsep(&rest, " ")) && *value;) {
        const char *name = strsep(&value, "=");
        assert_true(saddle_options_set(options, name, value, &error));
    }
    return options;
}

#endif
