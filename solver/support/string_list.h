/* struct saddle_strings: texts packed end to end, or else families of names, with an
 * open-addressing index. */
#ifndef SADDLE_SUPPORT_STRING_LIST_H
#define SADDLE_SUPPORT_STRING_LIST_H

#include "support/families.h"

/* As in saddle.h, for `length` bytes that need not end in a NUL. The first is for a list without
 * families. */
bool strings_add(struct saddle_strings **list, const char *text, size_t length,
                 struct saddle_error *error);
int32_t strings_find(const struct saddle_strings *list, const char *text, size_t length);

/* Given what a search has found: whether a later string is the same. */
bool strings_is_repeated(const struct saddle_strings *list, int32_t first);

/* Without the strings that are `dropped`, which may be NULL. NULL if out of memory. */
struct saddle_strings *strings_copy(const struct saddle_strings *list, const bool *dropped);
/* Takes back what has been added since the list had `count` strings. */
void strings_truncate(struct saddle_strings *list, int32_t count);

/* Frees the index, which the next search builds again. */
void strings_forget_index(struct saddle_strings *list);

/* NULL if the list is of plain texts. */
const struct families *strings_families(const struct saddle_strings *list);
/* All the plain texts in order, each with its NUL. */
struct saddle_span strings_packed(const struct saddle_strings *list);
/* The reverse. Takes over `text`, which is from malloc. NULL if out of memory. */
struct saddle_strings *strings_unpack(char *text, size_t size);
/* As strings_find, for a list without repeats. It first tries the index that it found `*last` and
 * the next, which in a long list is far quicker than its index. */
int32_t strings_find_near(const struct saddle_strings *list, const char *text, size_t length,
                          int32_t *last);

#endif
