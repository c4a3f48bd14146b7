#include "client/cli/files.h"

#include "client/cli/arguments.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

FILE *open_input(const char *path)
{
    struct stat status;
    if (strcmp(path, "-") == 0)
        return stdin;
    errno = EISDIR;
    FILE *file = stat(path, &status) == 0 && S_ISDIR(status.st_mode) ? NULL : fopen(path, "rb");
    if (!file)
        complain(0, "cannot read %s: %s", path, strerror(errno));
    return file;
}

static bool cannot_write(struct saddle_error *error)
{
    return saddle_fail(error, SADDLE_IO_ERROR, "cannot write: %s", strerror(errno));
}

bool output_file_open(struct output_file *output, const char *path, struct saddle_error *error)
{
    struct stat status;
    *output = (struct output_file){.file = stdout};
    if (strcmp(path, "-") == 0)
        return true;
    snprintf(output->path, sizeof output->path, "%s", path);
    if (lstat(path, &status) != 0 || S_ISREG(status.st_mode))
        snprintf(output->temporary, sizeof output->temporary, "%s.partial", path);
    output->file = fopen(*output->temporary ? output->temporary : path, "wb");
    return output->file || cannot_write(error);
}

bool output_file_close(struct output_file *output, bool keep, struct saddle_error *error)
{
    bool replaces = *output->temporary;
    if (keep && (fflush(output->file) != 0 || (replaces && fsync(fileno(output->file)) != 0)))
        keep = cannot_write(error);
    if (output->file != stdout && fclose(output->file) != 0 && keep)
        keep = cannot_write(error);
    if (replaces && keep && rename(output->temporary, output->path) != 0)
        keep = cannot_write(error);
    if (replaces && !keep)
        unlink(output->temporary);
    return keep;
}

bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}
