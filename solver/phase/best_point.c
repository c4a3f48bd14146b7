#include "phase/best_point.h"

bool best_point_create(struct best_point *best, const struct lp *lp)
{
    *best = (struct best_point){.standing.phase = GIVEN_AT_START};
    best->point = point_create(&best->pool, lp);
    return !best->pool.failed;
}

void best_point_free(struct best_point *best)
{
    pool_free(&best->pool);
}

static bool is_as_good(struct best_standing one, struct best_standing other)
{
    return one.has_passed != other.has_passed ? one.has_passed
                                              : one.error <= other.error && one.error < INFINITY;
}

void best_point_offer(struct best_point *best, const struct answer *answer,
                      struct best_standing standing, int threads)
{
    if (best->standing.exists && !is_as_good(standing, best->standing))
        return;
    best->standing = standing;
    point_copy(&answer->lp, best->point, answer->iterate.point, threads);
}

void best_point_take(const struct best_point *best, struct answer *answer, int threads)
{
    point_copy(&answer->lp, answer->iterate.point, best->point, threads);
    answer->has_basis = false;
}

void best_point_archive(struct best_point *best, struct archive *archive,
                        const struct answer *answer)
{
    uint8_t is_answer = answer->status != SADDLE_IN_PROGRESS;
    ARCHIVE_VALUE(archive, best->standing);
    ARCHIVE_VALUE(archive, is_answer);
    archive_require(archive,
                    best->standing.phase >= GIVEN_AT_START &&
                        best->standing.phase <= SADDLE_PHASE_CONFLICT,
                    "is inconsistent");
    if (!is_answer) {
        archive_sparse(archive, best->point.x, answer->lp.columns);
        archive_sparse(archive, best->point.y, answer->lp.rows);
    } else if (archive->loading) {
        point_copy(&answer->lp, best->point, answer->iterate.point, 1);
    }
}
