#include "server/http/request.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <strings.h>

static bool is_listed(const char *list, const char *name)
{
    for (size_t length; list && *list; list += length) {
        list += strspn(list, ", ");
        length = strcspn(list, ", ");
        if (length > 0 && length == strlen(name) && strncasecmp(list, name, length) == 0)
            return true;
    }
    return false;
}

/* Nobody else can make an address, or localhost, point here. */
static bool is_own_name(const char *host, const char *allowed_hosts)
{
    char name[256];
    unsigned char address[16];
    bool bracketed = *host == '[';
    snprintf(name, sizeof name, "%.*s", (int)strcspn(host + bracketed, bracketed ? "]" : ":"),
             host + bracketed);
    return inet_pton(bracketed ? AF_INET6 : AF_INET, name, address) == 1 ||
           strcasecmp(name, "localhost") == 0 || is_listed(allowed_hosts, name);
}

bool http_check_origin(const struct http_request *request, const char *allowed_hosts,
                       struct saddle_error *error)
{
    const char *host = http_header(request, "Host"), *origin = http_header(request, "Origin");
    const char *authority = origin ? strstr(origin, "://") : NULL;
    if (host && !is_own_name(host, allowed_hosts))
        return FAIL(
            error, FORBIDDEN,
            "without tokens the daemon does not answer to the Host '%.80s'; create a token, or "
            "add the name to allowed-hosts",
            host);
    if (origin && !(host && authority && strcasecmp(authority + 3, host) == 0))
        return FAIL(error, FORBIDDEN,
                    "without tokens the daemon refuses requests from the Origin '%.80s'", origin);
    return true;
}
