/* Preloaded into the daemon. While the file $FAULTS/NAME exists, the fault NAME happens: "full" and
 * "write" fail writes, "sync" fails syncs, and "memory" fails zeroed allocations of a megabyte or
 * more. If the folder $FAULTS/root exists, the files about cgroups are read from under it. */
#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NEXT(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

static bool happens(const char *name, int number)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("FAULTS"), name);
    int before = errno;
    bool present = access(path, F_OK) == 0;
    errno = present ? number : before;
    return present;
}

ssize_t pwrite(int file, const void *bytes, size_t size, off_t offset)
{
    return happens("full", ENOSPC) || happens("write", EIO)
               ? -1
               : NEXT(pwrite)(file, bytes, size, offset);
}

ssize_t pwrite64(int file, const void *bytes, size_t size, off64_t offset)
{
    return happens("full", ENOSPC) || happens("write", EIO)
               ? -1
               : NEXT(pwrite64)(file, bytes, size, offset);
}

int fsync(int file)
{
    return happens("sync", EIO) ? -1 : NEXT(fsync)(file);
}

int fdatasync(int file)
{
    return happens("sync", EIO) ? -1 : NEXT(fdatasync)(file);
}

FILE *fopen(const char *path, const char *mode)
{
    char moved[8192];
    snprintf(moved, sizeof moved, "%s/root%s", getenv("FAULTS"), path);
    return NEXT(fopen)(strstr(path, "cgroup") && happens("root", 0) ? moved : path, mode);
}

void *calloc(size_t count, size_t size)
{
    static void *(*real)(size_t, size_t);
    if (!real)
        real = NEXT(calloc);
    return count * size >= 1 << 20 && happens("memory", ENOMEM) ? NULL : real(count, size);
}
