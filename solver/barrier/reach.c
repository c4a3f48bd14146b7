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
    double *fastest = direction->fastest[chunk.begin / CHUNK];
    fastest[PRIMAL] = fastest[DUAL] = 0;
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
        fastest[PRIMAL] = larger(fastest[PRIMAL], primal);
        fastest[DUAL] = larger(fastest[DUAL], dual);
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

static void replace_least(struct blocker *heap, int32_t size, struct blocker new)
{
    int32_t at = 0;
    for (int32_t child; (child = 2 * at + 1) < size; at = child) {
        child += child + 1 < size && heap[child + 1].rate < heap[child].rate;
        if (heap[child].rate >= new.rate)
            break;
        heap[at] = heap[child];
    }
    heap[at] = new;
}

static double rate_of(const struct interior *interior, const struct direction *direction,
                      enum kind kind, int side, int32_t j)
{
    double w = interior->w[side][j], z = interior->z[side][j];
    double dw = interior->form->sides[side].sign * direction->v[j];
    return kind == PRIMAL ? -dw / w : -move_of_multiplier(w, z, dw, direction->aims[side][j]) / z;
}

void find_worst_blockers(const struct interior *interior, const struct direction *direction,
                         enum kind kind, const uint8_t *left_out, struct blocker *heap,
                         int32_t size)
{
    FOR_CHUNKS (((struct range){0, interior->form->first_fixed})) {
        const double *fastest = direction->fastest[chunk.begin / CHUNK];
        for (int s = 0; s < SIDES && fastest[kind] > heap[0].rate; s++) {
            struct range own = on_side(&interior->form->sides[s], chunk);
            for (int32_t j = (int32_t)own.begin; j < own.end; j++) {
                double rate = rate_of(interior, direction, kind, s, j);
                if (rate > heap[0].rate && !(left_out[j] >> s & 1))
                    replace_least(heap, size, (struct blocker){rate, s, j});
            }
        }
    }
}
