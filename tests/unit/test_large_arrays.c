/* What only large models reach: mapped memory, and transposing on several threads. */
#include "model/sparse.h"
#include "tests/unit/support.h"

TEST(recycled_arrays_are_zeroed_whether_they_grow_or_shrink)
{
    static const int64_t sizes[] = {9000000, 5000001, 12000000, 300000, 200000, 400000, 6000000};
    struct pool pool = {0};
    for (int k = 0; k < COUNT_OF(sizes); k++) {
        pool_recycle(&pool, 3);
        /* The smaller ones come from malloc at first, and then fill more than one slab. */
        for (int64_t all = 0; all < 30000000; all += sizes[k]) {
            char *array = NEW_ARRAY(&pool, char, sizes[k]);
            assert_true((uintptr_t)array % 64 == 0 && array[0] == 0);
            assert_true(memcmp(array, array + 1, (size_t)sizes[k] - 1) == 0);
            memset(array, 1, (size_t)sizes[k]);
        }
        pool_trim(&pool);
    }
    pool_free(&pool);
}

TEST(an_array_too_large_to_map_fails_the_pool)
{
    struct pool pool = {0};
    assert_null(NEW_ARRAY(&pool, char, INT64_C(1) << 60));
    assert_true(pool.failed);
    pool_free(&pool);
}

TEST(transposing_twice_on_threads_gives_the_matrix_back)
{
    enum {
        LINES = 300000,
        LENGTH = 10,
        BAND = 7001,
        ENTRIES = LINES * LENGTH
    };
    struct pool pool = {0};
    struct sparse matrix = sparse_create(&pool, LINES, LENGTH * BAND, ENTRIES),
                  once = sparse_create(&pool, LENGTH * BAND, LINES, ENTRIES),
                  twice = sparse_create(&pool, LINES, LENGTH * BAND, ENTRIES);
    uint64_t seed = 1;
    for (int32_t k = 0; k < ENTRIES; k++) {
        matrix.starts[k / LENGTH + 1] = k + 1;
        matrix.indices[k] = k % LENGTH * BAND + (int32_t)(random_next(&seed) % BAND);
        matrix.values[k] = k;
    }
    sparse_transpose(&matrix, &once, 3);
    sparse_transpose(&once, &twice, 2);
    assert_true(memcmp(twice.starts, matrix.starts, (LINES + 1) * sizeof *matrix.starts) == 0);
    for (int32_t k = 0; k < ENTRIES; k++)
        assert_true(twice.indices[k] == matrix.indices[k] && twice.values[k] == k);
    pool_free(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(recycled_arrays_are_zeroed_whether_they_grow_or_shrink),
        cmocka_unit_test(an_array_too_large_to_map_fails_the_pool),
        cmocka_unit_test(transposing_twice_on_threads_gives_the_matrix_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
