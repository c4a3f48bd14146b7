/* A small part of the inverse of the system in ldl.h: how u changes with f, in a few columns.
 *
 * A column of A reaches only those columns of L that lie on one path of the elimination tree, up to
 * its root. So its forward sweep, l, is short and cheap. With the pivots D,
 *
 *     du_i / df_j = l_i' D^-1 l_j - 1 / H_j,
 *
 * where the last term is only for i = j, and only for a short column. Two paths share just their
 * upper ends, so each is stored from the root down.
 *
 * Between the two sweeps of a solve, a path also tells what its column's u is going to be, and can
 * still change its f. */
#ifndef SADDLE_LINEAR_LDL_PATHS_H
#define SADDLE_LINEAR_LDL_PATHS_H

#include "linear/ldl/ldl.h"

struct paths {
    struct ldl *ldl;
    int32_t *depths; /* by position: its place in any path that has it */
    /* The most that a path has: columns, supernodes, and entries of L. */
    int32_t longest, most_levels;
    double heaviest;
    int32_t count;
    struct path {
        int32_t column, levels;
        int32_t *supernodes;
        double *values, *scaled; /* l and D^-1 l */
    } *list;
    struct pool pool;
};

/* For a system that is laid out. These two are false if out of memory; free it either way. */
bool paths_create(struct paths *paths, struct ldl *ldl);
bool paths_make_room(struct paths *paths, int32_t capacity);
void paths_free(struct paths *paths);

static inline void paths_add(struct paths *paths, int32_t column)
{
    paths->list[paths->count++].column = column;
}

/* Computes those from `first` on. They hold until the next factorization. */
void paths_follow(struct paths *paths, int32_t first, int threads);
/* du / df for two of them. */
double paths_response(const struct paths *paths, int32_t one, int32_t other);

/* These two are for a solve that is between ldl_forward and ldl_backward. */
double path_foresee(const struct paths *paths, int32_t index, const double *solution);
void path_change_right_side(const struct paths *paths, int32_t index, double change,
                            double *solution);

#endif
