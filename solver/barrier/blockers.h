/* Keeps the few bounds that would cut a step short from doing so.
 *
 * In a large model, a few hundred bounds out of millions often hold a step to a tenth of its
 * length. Their w or z must change many times over, and the linearised w z = aim says little about
 * that. Gondzio's correctors barely move them, since they use the same linearisation.
 *
 * So each corrector enlists the worst blockers of the direction before it. Half-way through its
 * solve, their aims are set by their exact equations (small_system.h). That needs only a small part
 * of the system's inverse (linear/ldl/paths.h), and no further pass over the model. */
#ifndef SADDLE_BARRIER_BLOCKERS_H
#define SADDLE_BARRIER_BLOCKERS_H

#include "barrier/reach.h"
#include "barrier/small_system.h"
#include "linear/ldl/paths.h"

struct blockers {
    const struct interior *interior;
    int32_t count, capacity;
    struct enlisted {
        int32_t side, variable;
        double root;  /* of w z */
        double scale; /* sign root / w */
    } *list;
    uint8_t *marks;               /* by variable, a bit for each side that is enlisted */
    struct blocker *worst[KINDS]; /* scratch */
    /* The caller's: a step of these lengths is to leave their products at the target. */
    struct lengths lengths;
    double target;
    struct paths paths;
    struct small_system system;
    double work; /* since the factorization */
    struct pool pool;
};

/* What they may take in one step. */
struct allotment {
    double work, bytes;
};

/* False if out of memory; free them either way. */
bool blockers_create(struct blockers *blockers, const struct interior *interior, struct ldl *ldl,
                     struct allotment allotment);
void blockers_free(struct blockers *blockers);

/* For a new factorization. */
void blockers_begin(struct blockers *blockers);
/* Enlists at most so many. Returns the lengths that the direction's other bounds allow. */
struct lengths blockers_enlist(struct blockers *blockers, const struct direction *direction,
                               int32_t most);
/* Between the two sweeps of the direction's solve. */
void blockers_take_aim(struct blockers *blockers, const struct direction *direction);

#endif
