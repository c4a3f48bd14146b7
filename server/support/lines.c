#include "server/support/lines.h"

#include <string.h>

char *join_lines(struct arena *arena, char *const *lines, size_t count)
{
    size_t size = 1;
    for (size_t k = 0; k < count; k++)
        size += strlen(lines[k]) + 1;
    char *text = arena_array(arena, size, 1), *end = text;
    for (size_t k = 0; text && k < count; k++)
        end = stpcpy(stpcpy(end, lines[k]), "\n");
    return text;
}

char **split_lines(struct arena *arena, const char *text, size_t *count)
{
    size_t most = 1;
    for (const char *at = text; at && *at; at++)
        most += *at == '\n';
    char *rest = arena_text(arena, text), **lines = arena_array(arena, most, sizeof *lines);
    for (*count = 0; lines && rest && *rest;)
        lines[(*count)++] = strsep(&rest, "\n");
    return lines;
}
