/* A basis that outlives changes of its model, with the scaled matrix, the factors and the pricing
 * weights. It works on the model as it is, without presolve.
 *
 * Its user changes the model freely, and then brings the basis up to date: with live_basis_reshape
 * if the matrix has changed, and in any case with live_basis_restart. Then stages_advance pivots
 * from where the last solve ended, and simplex/finish.h gives verdicts. The scaling is kept too,
 * until changes have made the matrix much less even than it was.
 *
 * Nothing here depends on the clock or on threads, and nothing knows of the other phases. */
#ifndef SADDLE_LIVE_LIVE_BASIS_H
#define SADDLE_LIVE_LIVE_BASIS_H

#include "model/reshape.h"
#include "simplex/finish.h"

struct live_basis {
    struct standard_form form;
    struct stages stages;
    struct readout readout;
    double imbalance; /* of the matrix when it was last scaled anew */
    struct pool pool;
};

/* The basis may have any number of basic variables. NULL if out of memory. */
struct live_basis *live_basis_create(const struct saddle_model *model, const uint8_t *column_status,
                                     const uint8_t *row_status);
void live_basis_free(struct live_basis *basis);

/* Its successor for the model as it now is. `origins` count from when the basis last fitted. The
 * old one is freed in any case. NULL if out of memory. */
struct live_basis *live_basis_reshape(struct live_basis *basis, const struct saddle_model *model,
                                      const struct origins *origins);
/* Takes the costs and bounds of the model as a minimisation, none of which may cross. */
void live_basis_restart(struct live_basis *basis, const struct lp *lp, struct feasibility kept);

/* Saves its scaling, its states and its weights, but not its factors. */
void live_basis_save(struct live_basis *basis, struct archive *archive);
/* For the same matrix. It must then be restarted. NULL if the archive has failed. */
struct live_basis *live_basis_load(const struct saddle_model *model, struct archive *archive);

/* The columns' statuses and then the rows'. They last until the next call. */
static inline const uint8_t *live_basis_statuses(struct live_basis *basis)
{
    return read_vertex(&basis->readout, &basis->stages.tableau, false).basis.columns;
}

#endif
