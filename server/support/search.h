#ifndef SERVER_SUPPORT_SEARCH_H
#define SERVER_SUPPORT_SEARCH_H

#include <stdbool.h>

/* The form that all letter cases of `text` share, from malloc, or NULL. */
char *casefold(const char *text);
/* Whether `text` holds `part`, in any letter case of any script. Both are UTF-8. */
bool contains_in_any_case(const char *text, const char *part);

#endif
