#include "client/cli/remote.h"

#include "client/cli/display.h"
#include "client/cli/files.h"
#include "proto/choices.h"
#include "proto/codec.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CONNECT_SECONDS = 10,
    SHOWN_UPLOAD_BYTES = 1 << 20
};

static const char *setting(const struct arguments *arguments, const char *flag,
                           const char *variable, const char *otherwise)
{
    const char *value = flag_value(arguments, flag);
    value = value ? value : getenv(variable);
    return value && *value ? value : otherwise;
}

void remote_query(struct remote *remote, const char *name, const char *value)
{
    char *escaped = value ? curl_easy_escape(remote->curl, value, 0) : NULL;
    const char *before = remote->query ? remote->query : "";
    size_t size = strlen(before) + strlen(name) + (escaped ? strlen(escaped) : 0) + 3;
    char *query = escaped ? arena_array(&remote->arena, size, 1) : NULL;
    if (query) {
        snprintf(query, size, "%s%c%s=%s", before, *before ? '&' : '?', name, escaped);
        remote->query = query;
    }
    remote->arena.failed |= value && !query;
    curl_free(escaped);
}

void remote_query_flags(struct remote *remote, const char *names)
{
    const struct arguments *arguments = remote->arguments;
    for (int k = 0; k < arguments->count; k++) {
        struct given_flag flag = arguments->given[k];
        bool counts = choice_index("label|column|row|dual", flag.name) >= 0 ||
                      flag.value == flag_value(arguments, flag.name);
        if (counts && choice_index(names, flag.name) >= 0)
            remote_query(remote, flag.name, flag.value);
    }
}

void remote_query_options(struct remote *remote)
{
    const struct saddle_option_info *info;
    char value[SADDLE_NUMBER_SIZE];
    for (int k = 0; (info = saddle_option_info(k)); k++)
        if (saddle_options_get(remote->arguments->options, info->name, value))
            remote_query(remote, info->name, value);
}

static int on_progress(void *shown, curl_off_t expected, curl_off_t received, curl_off_t total,
                       curl_off_t sent)
{
    (void)expected, (void)received;
    if (sent >= SHOWN_UPLOAD_BYTES && isatty(STDERR_FILENO)) {
        *(bool *)shown = true;
        if (total > 0 && sent == total)
            fputs("\r\033[Kthe daemon is reading the model", stderr);
        else
            fprintf(stderr,
                    total > 0 ? "\r\033[Kuploading %.0f of %.0f MB" : "\r\033[Kuploading %.0f MB",
                    (double)sent / 1e6, (double)total / 1e6);
    }
    return interrupted;
}

static void set_body(struct remote *remote, struct call call)
{
    CURL *curl = remote->curl;
    struct stat status;
    if (call.upload) {
        bool sized = fstat(fileno(call.upload), &status) == 0;
        curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L);
        curl_easy_setopt(curl, CURLOPT_READDATA, call.upload);
        curl_easy_setopt(curl, CURLOPT_INFILESIZE_LARGE,
                         (curl_off_t)(sized ? status.st_size - ftello(call.upload) : -1));
    } else if (strcmp(call.method, "POST") == 0) {
        size_t size = call.message ? protobuf_c_message_get_packed_size(call.message) : 0;
        uint8_t *bytes = arena_array(&remote->arena, size, 1);
        if (bytes && call.message)
            protobuf_c_message_pack(call.message, bytes);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)size);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, bytes);
    }
}

/* A proxy would see the token, and would reach its own loopback and not ours. */
static bool is_loopback(const char *url)
{
    CURLU *parsed = curl_url();
    char *host = NULL;
    struct in_addr address;
    bool found = parsed &&
                 curl_url_set(parsed, CURLUPART_URL, url, CURLU_GUESS_SCHEME) == CURLUE_OK &&
                 curl_url_get(parsed, CURLUPART_HOST, &host, 0) == CURLUE_OK;
    const char *last_label = found && strrchr(host, '.') ? strrchr(host, '.') + 1 : host;
    bool loopback =
        found && (strcasecmp(last_label, "localhost") == 0 || strcmp(host, "[::1]") == 0 ||
                  (inet_aton(host, &address) && (address.s_addr == INADDR_ANY ||
                                                 ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET)));
    curl_free(host);
    curl_url_cleanup(parsed);
    return loopback;
}

static bool transfer(struct remote *remote, struct call call, FILE *reply)
{
    CURL *curl = remote->curl;
    char url[16384];
    bool shown = false;
    const char *token = setting(remote->arguments, "token", "SADDLE_TOKEN", NULL);
    size_t base = strlen(remote->url) - (remote->url[strlen(remote->url) - 1] == '/');
    bool is_under_jobs = !call.path || strncmp(call.path, "/v1/", 4) != 0;
    snprintf(url, sizeof url, "%.*s%s%s%s%s", (int)base, remote->url,
             !is_under_jobs ? ""
             : *remote->id  ? "/v1/jobs/"
                            : "/v1/jobs",
             is_under_jobs ? remote->id : "", call.path ? call.path : "",
             remote->query ? remote->query : "");
    remote->query = NULL;
    struct curl_slist content_type = {call.upload ? "Content-Type: application/octet-stream"
                                                  : "Content-Type: " PROTOBUF_TYPE,
                                      NULL};
    struct curl_slist headers = {"Accept: " PROTOBUF_TYPE, &content_type};
    curl_easy_reset(curl);
    set_body(remote, call);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, call.method);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, &headers);
    curl_easy_setopt(curl, CURLOPT_HTTPAUTH, token ? CURLAUTH_BEARER : CURLAUTH_BASIC);
    curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, token);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_TCP_KEEPALIVE, 1L);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, reply);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, &shown);
    if (is_loopback(url))
        curl_easy_setopt(curl, CURLOPT_PROXY, "");
    if (getenv("CURL_CA_BUNDLE"))
        curl_easy_setopt(curl, CURLOPT_CAINFO, getenv("CURL_CA_BUNDLE"));
    if (!arena_check(&remote->arena, &remote->error))
        return false;
    CURLcode code = curl_easy_perform(curl);
    fputs(shown ? "\r\033[K" : "", stderr);
    if (code == CURLE_OK)
        return curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &remote->status) == CURLE_OK;
    return saddle_fail(&remote->error, SADDLE_IO_ERROR, "cannot reach the daemon at %s: %s%s",
                       remote->url, curl_easy_strerror(code),
                       code == CURLE_COULDNT_CONNECT ? " (start saddled, or set SADDLE_URL)" : "");
}

static void *decode_reply(struct remote *remote, const ProtobufCMessageDescriptor *type,
                          struct saddle_span body)
{
    const char *content_type = NULL;
    curl_easy_getinfo(remote->curl, CURLINFO_CONTENT_TYPE, &content_type);
    bool ours = content_type && strcmp(content_type, PROTOBUF_TYPE) == 0,
         success = remote->status / 100 == 2;
    if (success && !type)
        return remote;
    void *message =
        ours ? protobuf_decode(&remote->arena, success ? type : &saddle__error_reply__descriptor,
                               body, true, &remote->error)
             : NULL;
    const Saddle__Error *error =
        message && !success ? ((Saddle__ErrorReply *)message)->error : NULL;
    if (error && error->message)
        saddle_fail(&remote->error, SADDLE_IO_ERROR, "%s", error->message);
    else if (!message || !success)
        saddle_fail(&remote->error, SADDLE_IO_ERROR,
                    "%s gave HTTP status %ld, and not a reply of Saddle's", remote->url,
                    remote->status);
    return success ? message : NULL;
}

static bool save_body(struct remote *remote, const char *path, struct saddle_span body)
{
    struct output_file output;
    struct saddle_error *error = &remote->error;
    return (output_file_open(&output, path, error) &&
            output_file_close(
                &output,
                saddle_file_sink(output.file).write(output.file, body.bytes, body.size, error),
                error)) ||
           saddle_fail(error, SADDLE_IO_ERROR, "%s: %s", path, error->message);
}

void *remote_call(struct remote *remote, struct call call)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *reply = open_memstream(&bytes, &size);
    remote->status = 0;
    bool ok = reply ? transfer(remote, call, reply)
                    : saddle_fail(&remote->error, SADDLE_NO_MEMORY, "out of memory");
    if (reply)
        fclose(reply);
    void *message = ok ? decode_reply(remote, call.reply, (struct saddle_span){bytes, size}) : NULL;
    if (message && call.download &&
        !save_body(remote, call.download, (struct saddle_span){bytes, size}))
        message = NULL;
    free(bytes);
    return message;
}

const Saddle__Job *remote_submit(struct remote *remote, struct submission *input)
{
    Saddle__JobRequest request = SADDLE__JOB_REQUEST__INIT;
    request.name = input->name;
    request.model = model_to_message(&input->arena, input->model);
    request.options = options_to_message(&input->arena, input->options);
    request.start = input->start;
    request.labels = input->labels;
    request.n_labels = input->label_count;
    SET(&request, priority, input->priority);
    if (!arena_check(&input->arena, &remote->error))
        return NULL;
    return remote_call(
        remote, (struct call){"POST", .message = &request.base, .reply = &saddle__job__descriptor});
}

int remote_download(struct remote *remote, const char *path, const char *formats)
{
    const char *file = flag_value(remote->arguments, "output"), *dot = strrchr(file, '.');
    const char *format = strcmp(file, "-") == 0 ? arena_format(&remote->arena, "%.*s",
                                                               (int)strcspn(formats, "|"), formats)
                         : dot                  ? dot + 1
                                                : "";
    if (format && choice_index(formats, format) < 0)
        return complain(EXIT_BAD_INPUT,
                        "--output must have the extension %s, or be - for standard output",
                        formats);
    remote_query(remote, "format", format);
    return remote_call(remote, (struct call){"GET", path, .download = file})
               ? EXIT_OK
               : remote_complain(remote);
}

int remote_show(struct remote *remote, const char *path, const ProtobufCMessageDescriptor *type,
                void (*print)(const void *reply))
{
    const void *reply = remote_call(remote, (struct call){"GET", path, .reply = type});
    if (!reply)
        return remote_complain(remote);
    if (flag_value(remote->arguments, "json"))
        print_json(reply);
    else
        print(reply);
    return EXIT_OK;
}

int remote_complain(const struct remote *remote)
{
    long status = remote->status;
    bool input = status == 400 || status == 404 || status == 413 || status == 415 || status == 422;
    return complain(input ? EXIT_BAD_INPUT : EXIT_FAILED, "%s%s", remote->error.message,
                    status == 401 ? " (set SADDLE_TOKEN)" : "");
}

int remote_find_job(struct remote *remote, const char *prefix)
{
    *remote->id = '\0';
    remote_query(remote, "id", prefix);
    remote_query(remote, "limit", "2");
    const Saddle__JobList *list =
        remote_call(remote, (struct call){"GET", .reply = &saddle__job_list__descriptor});
    if (!list)
        return remote_complain(remote);
    if (list->n_jobs != 1 || *prefix == '\0')
        return complain(EXIT_BAD_INPUT,
                        list->n_jobs ? "several jobs have an id that starts with '%s'"
                                     : "no job has an id that starts with '%s'",
                        prefix);
    snprintf(remote->id, sizeof remote->id, "%s", list->jobs[0]->id);
    return EXIT_OK;
}

int with_remote(const struct arguments *arguments, bool about_job,
                int (*action)(struct remote *remote))
{
    struct remote remote = {arguments,
                            setting(arguments, "url", "SADDLE_URL", "http://127.0.0.1:8723"),
                            .curl = curl_easy_init()};
    int code = !remote.curl ? complain(EXIT_FAILED, "cannot start libcurl")
               : strcmp(remote.url, "local") == 0
                   ? complain(EXIT_BAD_INPUT, "this command needs a daemon, and SADDLE_URL is "
                                              "local; 'saddle solve' solves here")
               : !output_is_usable(arguments) ? EXIT_BAD_INPUT
               : about_job                    ? remote_find_job(&remote, arguments->operand)
                                              : EXIT_OK;
    if (code == EXIT_OK)
        code = action(&remote);
    curl_easy_cleanup(remote.curl);
    curl_global_cleanup();
    arena_free(&remote.arena);
    return code;
}
