/* Which neighbourhood is searched when, and how large it is.
 *
 * The openings fix every integer, which leaves one LP, and are the quickest way to a first point.
 * The others together get a share of the work, which is large while they find better points. The
 * turn goes to the kind that has spent least for each of its successes. A kind leaves more columns
 * free after a search that has run to its end, and fewer after one that has given up (Hendel,
 * 2022). */
#ifndef SADDLE_INTEGER_HEURISTICS_NEIGHBOURHOODS_H
#define SADDLE_INTEGER_HEURISTICS_NEIGHBOURHOODS_H

#include "integer/heuristics/neighbourhood.h"

enum {
    NEIGHBOURHOOD_COUNT = 4,
    OPENING_COUNT = 2
};

/* Begins zeroed, and is saved as it is. */
struct neighbourhood_record {
    struct {
        int64_t work, successes;
        int64_t growth; /* in steps from the first size */
    } of[NEIGHBOURHOOD_COUNT];
    double failures;  /* since the last success, each counted by its effort */
    int64_t due_at;   /* in the search's work */
    int64_t openings; /* that have been tried */
    uint64_t random;
};

struct choice_of_neighbourhood {
    const struct neighbourhood *neighbourhood;
    int kind;
    double free_share; /* of the integers that are not fixed for good */
    uint64_t seed;
    int64_t made_at;
};

struct local_outcome {
    int64_t work;
    double effort; /* as a share of its patience */
    bool is_complete, has_improved;
};

/* Returns whether one is due. */
bool choose_neighbourhood(struct neighbourhood_record *record, struct surroundings around,
                          struct choice_of_neighbourhood *choice);
void note_neighbourhood(struct neighbourhood_record *record, struct choice_of_neighbourhood choice,
                        struct local_outcome outcome);

#endif
