/* The names that a Model message gives as families. */
#ifndef PROTO_FAMILIES_H
#define PROTO_FAMILIES_H

#include "proto/convert.h"

/* How many names they have. A count that no model could have comes out as some other such count. */
size_t families_size(Saddle__NameFamily *const *families, size_t count);
/* The most that their names can take once they are written out. */
double families_bytes(Saddle__NameFamily *const *families, size_t count);
/* `field` is their place in the message, for errors. */
bool add_families(struct saddle_strings **list, Saddle__NameFamily *const *families, size_t count,
                  const char *field, struct saddle_error *error);

#endif
