#include "server/support/search.h"

#include <stdlib.h>
#include <string.h>
#include <unicase.h>

static bool is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return *text == '\0';
}

char *casefold(const char *text)
{
    size_t length;
    return (char *)u8_casefold((const uint8_t *)text, strlen(text) + 1, NULL, UNINORM_NFC, NULL,
                               &length);
}

bool contains_in_any_case(const char *text, const char *part)
{
    if (is_ascii(text) && is_ascii(part))
        return strcasestr(text, part) != NULL;
    char *folded_text = casefold(text), *folded_part = casefold(part);
    bool found = folded_text && folded_part && strstr(folded_text, folded_part);
    free(folded_text);
    free(folded_part);
    return found;
}
