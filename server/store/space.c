#include "server/store/space.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define RESERVE_NAME "reserve"
enum {
    RESERVE_BYTES = 4 << 20,
    MARGIN_BYTES = 1 << 20, /* for changes of state, which are not counted */
    TIGHT_BYTES = 256 << 20
};

/* Some file systems give no figures, and are then taken to have room. */
static int64_t free_bytes(const struct space *space)
{
    struct statvfs status;
    if (fstatvfs(space->directory, &status) != 0 || status.f_blocks == 0)
        return INT64_MAX / 2;
    return (int64_t)status.f_bavail * (int64_t)status.f_frsize;
}

/* The file keeps a size of 0, so that copies of the directory do not carry it. */
static bool take_reserve(const struct space *space)
{
    if (free_bytes(space) < RESERVE_BYTES + 2 * MARGIN_BYTES)
        return false;
    int file = openat(space->directory, RESERVE_NAME, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    bool ok = file >= 0 &&
              (fallocate(file, FALLOC_FL_KEEP_SIZE, 0, RESERVE_BYTES) == 0 || errno == EOPNOTSUPP);
    if (file >= 0)
        close(file);
    return ok;
}

int64_t space_for_transaction(struct space *space, int64_t log_bytes)
{
    if (space->keeps_reserve && !space->has_reserve && !(space->has_reserve = take_reserve(space)))
        return 0;
    int64_t spare = free_bytes(space) - log_bytes - MARGIN_BYTES;
    return spare > 0 ? spare / 2 : 0;
}

bool space_is_tight(const struct space *space)
{
    return free_bytes(space) < TIGHT_BYTES;
}

bool space_release_reserve(struct space *space)
{
    space->has_reserve = false;
    return space->keeps_reserve && unlinkat(space->directory, RESERVE_NAME, 0) == 0;
}
