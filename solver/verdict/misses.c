#include "verdict/misses.h"

#include "verdict/significance.h"

bool lines_hold(struct answer *answer, bool rows, miss_of_line *miss_of, double share,
                double share_of_noise)
{
    int32_t count = rows ? answer->lp.rows : answer->lp.columns;
    bool some_miss = false, some_fail = false;
#pragma omp parallel for reduction(|| : some_miss, some_fail)                                      \
    num_threads(threads_for(answer->matrix.threads, count))
    for (int32_t k = 0; k < count; k++) {
        struct miss miss = some_fail ? (struct miss){0} : miss_of(answer, k);
        some_miss |= miss.share > share;
        some_fail |= miss.share > share && !miss.may_be_noise;
    }
    if (some_fail || !some_miss)
        return !some_fail;
    struct significance_input input = {
        &answer->lp,      answer->matrix, model_rows(answer->matrix.model),
        &answer->iterate, answer->terms,  answer->allowance.rows};
    (rows ? row_significance : column_significance)(&input, answer->significance);
    const double *significance = rows ? answer->significance.y : answer->significance.x;
    for (int32_t k = 0; k < count; k++) {
        struct miss miss = miss_of(answer, k);
        if (miss.share > share && miss.share * significance[k] > share_of_noise)
            return false;
    }
    return true;
}
