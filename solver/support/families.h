/* Names that are kept as families, such as flow[hour,line], and written out only when asked for.
 *
 * A family's names have places of equal width in one zeroed array. The system backs a large array
 * with memory only where it is written, so a name that nobody reads costs nothing. */
#ifndef SADDLE_SUPPORT_FAMILIES_H
#define SADDLE_SUPPORT_FAMILIES_H

#include "saddle.h"

struct families;

/* Checks and copies `family`, and creates the list if need be. After a failure it has no new name.
 */
bool families_add(struct families **list, const struct saddle_family *family,
                  struct saddle_error *error);
/* Adds all of another list's names but those that are `dropped`, which may be NULL. False if out of
 * memory. */
bool families_copy(struct families **list, const struct families *from, const bool *dropped);
/* Drops the families from the one whose first name has this index. */
void families_truncate(struct families *list, int32_t name_count);
void families_free(struct families *list);

/* These accept NULL as an empty list. */
int32_t families_count(const struct families *list);
int32_t families_name_count(const struct families *list);
/* The bytes that all the names take once they are written out. */
int64_t families_text_size(const struct families *list);

/* A family as it was given. */
struct saddle_family families_at(const struct families *list, int32_t index);
/* Any thread may ask, and the name lasts as long as the list. */
const char *families_name(struct families *list, int32_t index);

#endif
