/* The daemon's kinds of error. They travel in struct saddle_error beside the library's. */
#ifndef SERVER_SUPPORT_FAILURE_H
#define SERVER_SUPPORT_FAILURE_H

#include "saddle.h"

#include <errno.h>
#include <string.h>

enum failure {
    BAD_REQUEST = 100,
    UNAUTHORIZED,
    FORBIDDEN,
    NOT_FOUND,
    METHOD_NOT_ALLOWED,
    CONFLICT,
    UNSUPPORTED_MEDIA_TYPE,
    QUEUE_FULL,
    UNAVAILABLE,
    DISK_FULL,
    RANKS_LOST,
    QUOTA_EXCEEDED,
    QUOTA_OF_JOBS_EXCEEDED
};

#define FAIL(error, kind, ...) (saddle_fail(error, (enum saddle_code)(kind), __VA_ARGS__), false)

static inline bool failed_with(const struct saddle_error *error, int kind)
{
    return (int)error->code == kind;
}

/* Such a failure is no job's, and may pass. */
static inline bool is_disk_failure(const struct saddle_error *error)
{
    return failed_with(error, DISK_FULL) || failed_with(error, SADDLE_IO_ERROR);
}

static inline bool no_memory(struct saddle_error *error)
{
    return FAIL(error, SADDLE_NO_MEMORY, "out of memory");
}

static inline bool storage_failure(struct saddle_error *error, int number)
{
    bool full = number == ENOSPC || number == EDQUOT || number == EFBIG;
    return FAIL(error, full ? DISK_FULL : SADDLE_IO_ERROR, "the daemon's storage failed: %s",
                strerror(number));
}

#endif
