#include "server/support/machine.h"

#include <ctype.h>
#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <uv.h>

#define CGROUP_ROOT "/sys/fs/cgroup"

/* A limit in a group's folder, or infinity. */
typedef double limit_reader(const char *folder);

/* The number that is word `index` of a file. "max", -1 and a missing file are no limit. */
static double number_in(const char *folder, const char *name, int index)
{
    char path[PATH_MAX + 32], words[2][32] = {"", ""};
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    bool found = file && fscanf(file, "%31s %31s", words[0], words[1]) > index;
    if (file)
        fclose(file);
    return found && isdigit((unsigned char)*words[index]) ? strtod(words[index], NULL) : INFINITY;
}

/* Each reads the files of both versions of cgroups. fmin passes over the NaN of two infinities. */
static double memory_limit(const char *folder)
{
    return fmin(fmin(number_in(folder, "memory.max", 0), number_in(folder, "memory.high", 0)),
                number_in(folder, "memory.limit_in_bytes", 0));
}

static double cpu_limit(const char *folder)
{
    return fmin(number_in(folder, "cpu.max", 0) / number_in(folder, "cpu.max", 1),
                number_in(folder, "cpu.cfs_quota_us", 0) /
                    number_in(folder, "cpu.cfs_period_us", 0));
}

/* A container often has its own group at the root, so the folders below need not exist. */
static double least_along_path(const char *hierarchy, const char *group, limit_reader *read)
{
    char folder[PATH_MAX];
    double least = INFINITY;
    snprintf(folder, sizeof folder, CGROUP_ROOT "/%s%s", hierarchy, group);
    for (char *end = folder + strlen(folder); end >= folder + strlen(CGROUP_ROOT);
         end = strrchr(folder, '/')) {
        *end = '\0';
        least = fmin(least, read(folder));
    }
    return least;
}

/* Each line of /proc/self/cgroup is NUMBER:CONTROLLERS:GROUP, and version 2 has no controllers. */
static double cgroup_limit(limit_reader *read)
{
    char line[PATH_MAX / 2];
    double least = read(CGROUP_ROOT);
    FILE *file = fopen("/proc/self/cgroup", "r");
    while (file && fgets(line, sizeof line, file)) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        if (rest)
            least = fmin(least, least_along_path(controllers, strsep(&rest, "\n"), read));
    }
    if (file)
        fclose(file);
    return least;
}

int64_t available_cores(void)
{
    cpu_set_t allowed;
    int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
    return (int64_t)fmax(1, fmin(cores, ceil(cgroup_limit(cpu_limit))));
}

int64_t available_memory(void)
{
    struct rlimit limit;
    double bytes = fmin((double)uv_get_total_memory(), cgroup_limit(memory_limit));
    return (int64_t)(getrlimit(RLIMIT_AS, &limit) == 0 ? fmin(bytes, (double)limit.rlim_cur)
                                                       : bytes);
}

void give_back_memory(int64_t bytes, int64_t max_memory)
{
    if (bytes > max_memory / 64)
        malloc_trim(0);
}
