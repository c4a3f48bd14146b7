#include "server/http/listener.h"

#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool is_loopback(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

static bool bind_to(struct listener *listener, const struct addrinfo *found)
{
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    char host[64], port[8];
    listener->socket = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    listener->loopback = is_loopback(found->ai_addr);
    if (listener->socket < 0 ||
        setsockopt(listener->socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(listener->socket, found->ai_addr, found->ai_addrlen) != 0 ||
        getsockname(listener->socket, (struct sockaddr *)&bound, &size) != 0 ||
        getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    snprintf(listener->authority, sizeof listener->authority,
             found->ai_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
    return true;
}

bool listener_bind(struct listener *listener, const char *address, struct saddle_error *error)
{
    const char *colon = strrchr(address, ':'), *port = colon ? colon + 1 : "";
    int bracket = *address == '[';
    if (!colon || colon - address <= 2 * (ptrdiff_t)bracket || *port == '\0' ||
        port[strspn(port, "0123456789")] || strtol(port, NULL, 10) > 65535)
        return FAIL(error, BAD_REQUEST,
                    "listen must be HOST:PORT, such as 127.0.0.1:8723, not '%.80s'", address);
    char host[256];
    snprintf(host, sizeof host, "%.*s", (int)(colon - address) - 2 * bracket, address + bracket);
    struct addrinfo *found;
    int code = getaddrinfo(host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (code != 0)
        return FAIL(error, BAD_REQUEST, "cannot listen on %s: %s", address, gai_strerror(code));
    bool ok = bind_to(listener, found) ||
              FAIL(error, UNAVAILABLE, "cannot listen on %s: %s", address, strerror(errno));
    freeaddrinfo(found);
    return ok;
}

bool listener_listen(const struct listener *listener, struct saddle_error *error)
{
    return listen(listener->socket, SOMAXCONN) == 0 ||
           FAIL(error, UNAVAILABLE, "cannot listen on %s: %s", listener->authority,
                strerror(errno));
}
