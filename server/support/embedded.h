/* The migrations and the dashboard, compiled in by mk/embed. */
#ifndef SERVER_SUPPORT_EMBEDDED_H
#define SERVER_SUPPORT_EMBEDDED_H

#include <stddef.h>

struct embedded_file {
    const char *name;  /* without a directory */
    const char *bytes; /* followed by a NUL */
    size_t size;
};

/* Migrations come first, in order. Ends with an empty element. */
extern const struct embedded_file EMBEDDED_FILES[];

#endif
