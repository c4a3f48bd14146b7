/* Input and output files, where "-" is a standard stream. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "saddle.h"

#include <limits.h>
#include <stdio.h>

/* NULL after complaining. */
FILE *open_input(const char *path);
/* The same, but a pipe is first copied to a temporary file. The daemon drops a client that falls
 * silent, so an upload must not wait for whatever fills the pipe. */
FILE *open_whole_input(const char *path);

/* A regular file is written beside its path and renamed into place, so that it is whole or as it
 * was. */
struct output_file {
    FILE *file;
    char path[PATH_MAX];
    char temporary[PATH_MAX + 32]; /* empty if the path is written directly */
};

bool output_file_open(struct output_file *output, const char *path, struct saddle_error *error);
/* Puts the file in place if `keep`. Returns whether it did. */
bool output_file_close(struct output_file *output, bool keep, struct saddle_error *error);

bool has_extension(const char *path, const char *extension);

#endif
