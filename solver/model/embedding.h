/* An LP made of some rows and columns of a larger one, its source. */
#ifndef SADDLE_MODEL_EMBEDDING_H
#define SADDLE_MODEL_EMBEDDING_H

#include "model/lp.h"
#include "model/sparse.h"

struct line_list {
    int32_t *lines;
    int32_t count;
};

/* A selection, under the source's own numbers. */
struct lp_part {
    const struct lp *lp;
    const struct sparse *rows; /* has entries only where both row and column are kept */
    const uint8_t *kept_rows, *kept_columns;      /* each 0 or 1; NULL keeps all */
    struct line_list shared_rows, shared_columns; /* with other blocks, in the order of exchange */
};

/* Of an lp_part's `count` rows or columns. */
static inline int32_t count_kept(const uint8_t *kept, int32_t count)
{
    int32_t sum = 0;
    for (int32_t k = 0; kept && k < count; k++)
        sum += kept[k];
    return kept ? sum : count;
}

/* A compact copy, with each line's number in the source, or -1 for padding. */
struct embedding {
    const struct lp *lp;
    const int32_t *column_origins, *row_origins;
};

/* These copy between a pair of the copy's vectors and a pair of the source's. Either vector of a
 * pair may be NULL. */
void embedding_gather(struct embedding embedding, struct point to, struct point source,
                      int threads);
void embedding_scatter(struct embedding embedding, struct point source, struct point from,
                       int threads);
/* Fills the source's whole vectors from every block, with zeros for the lines that none has. */
void embedding_collect(struct embedding embedding, const struct lp *source_lp, struct point source,
                       struct point from, int threads);

#endif
