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

/* tmpfile() would ignore TMPDIR. */
static FILE *open_temporary(void)
{
    char path[PATH_MAX];
    const char *folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/saddle-XXXXXX", folder && *folder ? folder : "/tmp");
    int file = mkstemp(path);
    if (file >= 0)
        unlink(path);
    return file >= 0 ? fdopen(file, "w+b") : NULL;
}

FILE *open_whole_input(const char *path)
{
    struct stat status;
    FILE *file = open_input(path);
    if (!file || (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)))
        return file;
    char piece[1 << 16];
    FILE *copy = open_temporary();
    for (size_t count; copy && !ferror(copy) && (count = fread(piece, 1, sizeof piece, file)) > 0;)
        fwrite(piece, 1, count, copy);
    bool ok = copy && !ferror(file) && !ferror(copy) && fseek(copy, 0, SEEK_SET) == 0;
    if (!ok)
        complain(0, "cannot copy %s to a temporary file (see TMPDIR): %s", path, strerror(errno));
    if (!ok && copy)
        fclose(copy);
    fclose(file);
    return ok ? copy : NULL;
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
