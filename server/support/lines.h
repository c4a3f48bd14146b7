/* Lists of texts, which the database keeps one to a line. */
#ifndef SERVER_SUPPORT_LINES_H
#define SERVER_SUPPORT_LINES_H

#include "proto/arena.h"

/* Both give NULL if the arena fails. `text` may be NULL. */
char *join_lines(struct arena *arena, char *const *lines, size_t count);
char **split_lines(struct arena *arena, const char *text, size_t *count);

#endif
