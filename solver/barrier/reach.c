#include "barrier/reach.h"

static void note_blocker(struct blocker *blocker, double fastest, const double *rates, int side,
                         struct range own)
{
    for (int64_t j = own.begin; fastest > blocker->rate && j < own.end; j++)
        if (rates[j - own.begin] == fastest)
            *blocker = (struct blocker){fastest, side, (int32_t)j};
}

void reach_include(struct reach *self, const struct interior *interior,
                   const struct direction *direction, struct range chunk)
{
    double primal_rates[CHUNK], dual_rates[CHUNK];
    for (int s = 0; s < SIDES; s++) {
        struct range own = on_side(&interior->form->sides[s], chunk);
        const double *w = interior->w[s], *z = interior->z[s], *aims = direction->aims[s];
        const double *dv = direction->v, sign = interior->form->sides[s].sign;
        double primal = 0, dual = 0, by_primal = 0, by_dual = 0, by_both = 0;
#pragma omp simd reduction(max : primal, dual) reduction(+ : by_primal, by_dual, by_both)
        for (int64_t j = own.begin; j < own.end; j++) {
            double product = w[j] * z[j], reciprocal = 1 / product, z_dw = sign * dv[j] * z[j];
            double w_dz = aims[j] - product - z_dw, rate = -z_dw * reciprocal;
            primal = larger(primal_rates[j - own.begin] = rate, primal);
            dual = larger(dual_rates[j - own.begin] = -w_dz * reciprocal, dual);
            by_primal += z_dw;
            by_dual += w_dz;
            by_both -= rate * w_dz;
        }
        note_blocker(&self->primal, primal, primal_rates, s, own);
        note_blocker(&self->dual, dual, dual_rates, s, own);
        self->by_primal += by_primal;
        self->by_dual += by_dual;
        self->by_both += by_both;
    }
}

void reach_join(struct reach *self, const struct reach *other)
{
    self->primal = other->primal.rate > self->primal.rate ? other->primal : self->primal;
    self->dual = other->dual.rate > self->dual.rate ? other->dual : self->dual;
    self->by_primal += other->by_primal;
    self->by_dual += other->by_dual;
    self->by_both += other->by_both;
}
