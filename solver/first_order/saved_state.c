#include "first_order/saved_state.h"

#include "first_order/restart.h"

static struct vector_archive vectors_of(struct driver *driver, struct archive *archive)
{
    return vector_archive_of(archive, &driver->problem, &driver->context->answer.lp,
                             threads_of(driver));
}

uint64_t state_fingerprint(struct driver *driver)
{
    struct archive archive;
    struct saddle_error error;
    archive_for_saving(&archive, discarding_sink(), &error);
    struct vector_archive vectors = vectors_of(driver, &archive);
    archive_point(&vectors, driver->scaling.equilibration);
    return archive.failed ? 0 : XXH3_64bits_digest(&archive.checksum) | 1;
}

static void archive_epoch(struct driver *driver, struct vector_archive *vectors)
{
    ARCHIVE_VALUE(vectors->archive, driver->step);
    ARCHIVE_VALUE(vectors->archive, driver->cadence);
    ARCHIVE_VALUE(vectors->archive, driver->convergence);
    ARCHIVE_VALUE(vectors->archive, driver->weight);
    ARCHIVE_VALUE(vectors->archive, driver->rule);
    archive_point(vectors, driver->anchor.point);
    termination_check_archive(&driver->check, vectors, driver->anchor.point,
                              &driver->context->answer);
    if (vectors->archive->loading && is_feasibility_search(&driver->check))
        drop_costs(driver);
    ray_search_archive(&driver->rays, vectors);
    scaling_archive(&driver->scaling, vectors, driver->spare.point);
    if (driver->options->working_set)
        working_set_archive(&driver->working_set, vectors);
}

void save_state(struct driver *driver, uint64_t fingerprint, struct archive *archive)
{
    struct vector_archive vectors = vectors_of(driver, archive);
    ARCHIVE_VALUE(archive, fingerprint);
    archive_epoch(driver, &vectors);
    stepper_archive(&driver->stepper, &vectors, driver->spare.point);
}

bool restore_state(struct driver *driver, uint64_t fingerprint, struct saddle_span saved,
                   bool *restored)
{
    struct saddle_error error = {0};
    struct archive archive;
    uint64_t found = 0;
    archive_for_loading(&archive, saddle_span_source(&saved), &error);
    ARCHIVE_VALUE(&archive, found);
    *restored = !archive.failed && found == fingerprint;
    if (!*restored)
        return true;
    const struct lp *lp = &driver->problem.lp;
    struct vector_archive vectors = vectors_of(driver, &archive);
    point_copy(lp, driver->check.best, driver->anchor.point, threads_of(driver));
    archive_epoch(driver, &vectors);
    point_copy(lp, driver->current.iterate.point, driver->anchor.point, threads_of(driver));
    price_current(driver);
    iterate_copy(lp, &driver->anchor, &driver->current.iterate, threads_of(driver));
    if (!begin_epoch(driver))
        return false;
    stepper_archive(&driver->stepper, &vectors, driver->spare.point);
    return error.code != SADDLE_NO_MEMORY;
}
