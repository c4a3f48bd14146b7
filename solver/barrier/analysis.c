#include "barrier/analysis.h"

#define TYPICAL_ITERATIONS 40
/* Where a dissection wins, it leaves about this share of the work. */
#define DISSECTED_SHARE 0.4
enum {
    TYPICAL_SOLVES = 4,
    MOST_CORRECTORS = 5,
    VECTORS = 30
};

static double work_of_direction(const struct newton *newton)
{
    const struct standard_form *form = newton->interior->form;
    return newton->ldl.tree.price.solve_work + 0.3 * (double)standard_form_size(form) +
           7.0 * form->variables;
}

double work_of_iteration(const struct newton *newton, int solves)
{
    return newton->ldl.tree.price.factor_work + (solves + 1) * work_of_direction(newton);
}

/* Each saves a few percent of the iterations, so there are more where the factor is dear. */
int worthwhile_correctors(const struct newton *newton)
{
    return (int)smaller(1.5 +
                            log(1 + newton->ldl.tree.price.factor_work / work_of_direction(newton)),
                        MOST_CORRECTORS);
}

double bytes_of_barrier(const struct newton *newton)
{
    return newton->ldl.tree.price.bytes +
           VECTORS * sizeof(double) * (double)newton->interior->form->variables;
}

static double price_of(const struct newton *newton)
{
    return TYPICAL_ITERATIONS * work_of_iteration(newton, TYPICAL_SOLVES);
}

static void consider_dissection(struct analysis *self, const struct newton *newton,
                                double most_price)
{
    const struct ldl *ldl = &newton->ldl;
    double gain = (1 - DISSECTED_SHARE) * TYPICAL_ITERATIONS * ldl->tree.price.factor_work -
                  ldl_dissection_work(ldl);
    bool may_pay = gain > ldl_dissection_work(ldl);
    self->price = price_of(newton) - (may_pay ? gain : 0);
    self->stage = may_pay && self->price <= most_price ? NEEDS_DISSECTION : ANALYSED;
}

bool analysis_advance(struct analysis *self, struct newton *newton, double most_price)
{
    struct ldl *ldl = &newton->ldl;
    bool done = false;
    if (self->stage == NEEDS_AMD) {
        if (!ldl_order(ldl))
            return false;
        self->work = ldl_ordering_work(ldl);
        consider_dissection(self, newton, most_price);
        return true;
    }
    if (!ldl_dissect(ldl, &done))
        return false;
    if (done)
        *self =
            (struct analysis){ANALYSED, self->work + ldl_dissection_work(ldl), price_of(newton)};
    return true;
}
