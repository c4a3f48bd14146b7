/* Goes through the binaries of a model, those in the most rows first, and finds by propagation what
 * each of their two values implies. */
#ifndef SADDLE_INTEGER_PRESOLVE_PROBER_H
#define SADDLE_INTEGER_PRESOLVE_PROBER_H

#include "integer/propagation/domain.h"

struct prober {
    struct mip problem;
    struct domain domain;
    int64_t work, gives_up_at;
    struct ranked_column {
        int32_t column;
        double rows;
    } *order;
    int64_t next, stride; /* in that order */
    /* The other columns that the present binary narrows, with their bounds at each of its values.
     */
    struct consequence {
        int32_t column;
        double lower[2], upper[2];
    } *consequences;
    int32_t count;
    int32_t *places; /* by column: among those, counted from 1 */
    struct pool pool;
};

/* The model must not change while it lives. NULL if out of memory. */
struct prober *prober_create(const struct saddle_model *model, int64_t most_work);
void prober_free(struct prober *prober);

static inline bool prober_goes_on(const struct prober *prober)
{
    return prober->next < prober->problem.integer_count && prober->work < prober->gives_up_at &&
           !prober->domain.is_empty;
}

/* The next binary. It is -1 at the end, and once its work has reached `until`. */
int32_t prober_next(struct prober *prober, int64_t until);
/* For a domain with an empty trail, on which it leaves the value. Returns whether that is possible.
 */
bool prober_suppose(struct prober *prober, int32_t binary, enum direction value);

static inline struct bound_change value_of(const struct domain *domain, int32_t binary,
                                           enum direction value)
{
    return (struct bound_change){
        binary, value, (value == UP ? domain->global_upper : domain->global_lower)[binary]};
}

#endif
