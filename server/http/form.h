/* Multipart forms, as in RFC 7578. libmicrohttpd's own parser passes over names that are not
 * quoted. */
#ifndef SERVER_HTTP_FORM_H
#define SERVER_HTTP_FORM_H

#include "server/http/request.h"

/* Replaces the request's body by the form's one file, and adds its other fields as parameters. */
bool read_form(struct http_request *request, struct saddle_error *error);

#endif
