#include "verdict/misses.h"

#include "verdict/significance.h"

bool lines_hold(struct answer *answer, bool rows, miss_of_line *miss_of, double share,
                double share_of_noise)
{
    int32_t count = rows ? answer->lp.rows : answer->lp.columns;
    bool some_may_be_noise = false;
    for (int32_t k = 0; k < count; k++) {
        struct miss miss = miss_of(answer, k);
        if (miss.share > share && !miss.may_be_noise)
            return false;
        some_may_be_noise |= miss.share > share;
    }
    if (!some_may_be_noise)
        return true;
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
