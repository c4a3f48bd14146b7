#include "server/jobs/launcher.h"

#include "server/support/clock.h"
#include "server/support/failure.h"

#include <ctype.h>
#include <stdlib.h>
#include <uv.h>

/* Seconds that the process gets to end by itself, and then again after SIGTERM. */
#define GRACE 5.0
enum {
    TICK_MILLISECONDS = 20,
    BUFFER_SIZE = 1 << 16
};

struct launcher {
    uv_loop_t loop; /* its own, run only while it is waited for */
    uv_process_t process;
    uv_pipe_t pipes[3]; /* by the child's descriptor */
    uv_timer_t tick;
    uv_write_t write;
    struct patience patience;
    bool running, writing, failed, complaining;
    int exit_code, signal;
    char complaint[400], scrap[1024];
    size_t complaint_length;
    char buffer[BUFFER_SIZE];
    struct saddle_span unread;
};

static uv_stream_t *stream(struct launcher *self, int descriptor)
{
    return (uv_stream_t *)&self->pipes[descriptor];
}

static void on_tick(uv_timer_t *timer)
{
    uv_stop(timer->loop);
}

static void on_exit_of_process(uv_process_t *process, int64_t code, int signal)
{
    struct launcher *self = process->loop->data;
    self->running = false;
    self->exit_code = (int)code;
    self->signal = signal;
}

static void lend_buffer(uv_handle_t *pipe, size_t wanted, uv_buf_t *buffer)
{
    (void)wanted;
    struct launcher *self = pipe->loop->data;
    *buffer = pipe == (uv_handle_t *)&self->pipes[1] ? uv_buf_init(self->buffer, BUFFER_SIZE)
                                                     : uv_buf_init(self->scrap, sizeof self->scrap);
}

static void on_output(uv_stream_t *pipe, ssize_t count, const uv_buf_t *buffer)
{
    struct launcher *self = pipe->loop->data;
    self->failed |= count < 0;
    if (count > 0) {
        self->unread = (struct saddle_span){buffer->base, (size_t)count};
        uv_read_stop(pipe);
    }
}

/* Keeps the first words, on one line and without the rules of dashes that Open MPI draws. */
static void on_complaint(uv_stream_t *pipe, ssize_t count, const uv_buf_t *buffer)
{
    struct launcher *self = pipe->loop->data;
    char *text = self->complaint;
    self->complaining = count >= 0;
    for (ssize_t k = 0; k < count && self->complaint_length + 1 < sizeof self->complaint; k++) {
        size_t length = self->complaint_length;
        text[length++] = (char)(isspace((unsigned char)buffer->base[k]) ? ' ' : buffer->base[k]);
        if (length >= 3 && memcmp(text + length - 3, "---", 3) == 0)
            length--;
        if (length >= 3 && memcmp(text + length - 3, "-- ", 3) == 0)
            length -= 3;
        else if (text[length - 1] == ' ' && (length == 1 || text[length - 2] == ' '))
            length--;
        self->complaint_length = length;
    }
}

static void on_written(uv_write_t *write, int status)
{
    struct launcher *self = write->handle->loop->data;
    self->writing = false;
    self->failed |= status < 0;
}

static void run_while(struct launcher *self, const bool *condition, double seconds)
{
    for (double end = monotonic_seconds() + seconds; *condition && monotonic_seconds() < end;)
        uv_run(&self->loop, UV_RUN_ONCE);
}

/* Closing its input ends rank 0, wherever that is. SIGTERM lets the launcher end the others. */
static void end_process(struct launcher *self)
{
    if (!uv_is_closing((uv_handle_t *)stream(self, 0)))
        uv_close((uv_handle_t *)stream(self, 0), NULL);
    for (int k = 0; k < 2 && self->running; k++) {
        uv_kill(-self->process.pid, k == 0 ? SIGTERM : SIGKILL);
        run_while(self, &self->running, GRACE);
    }
    run_while(self, &self->writing, GRACE);
}

/* Runs the loop once. If the stream is not to be waited for any longer, ends the process. */
static bool keep_waiting(struct launcher *self, double began, struct saddle_error *error)
{
    if (!self->failed &&
        !self->patience.is_over(self->patience.context, monotonic_seconds() - began)) {
        uv_run(&self->loop, UV_RUN_ONCE);
        self->failed |= !self->running && monotonic_seconds() - began > GRACE;
        return true;
    }
    if (self->failed)
        run_while(self, &self->running, GRACE);
    self->failed = true;
    end_process(self);
    run_while(self, &self->complaining, GRACE / 10);
    if (self->complaint_length > 0 && self->complaint[self->complaint_length - 1] == ' ')
        self->complaint_length--;
    return FAIL(error, RANKS_LOST, "the launcher ended with %s %d%s%.*s",
                self->signal ? "signal" : "exit code",
                self->signal ? self->signal : self->exit_code, self->complaint_length ? ": " : "",
                (int)self->complaint_length, self->complaint);
}

static ptrdiff_t read_output(void *context, void *buffer, size_t size, struct saddle_error *error)
{
    struct launcher *self = context;
    if (self->unread.size == 0 && !self->failed)
        self->failed = uv_read_start(stream(self, 1), lend_buffer, on_output) != 0;
    for (double began = monotonic_seconds(); self->unread.size == 0;)
        if (!keep_waiting(self, began, error))
            return -1;
    return saddle_span_source(&self->unread).read(&self->unread, buffer, size, error);
}

static bool write_input(void *context, const void *bytes, size_t size, struct saddle_error *error)
{
    struct launcher *self = context;
    uv_buf_t buffer = uv_buf_init((char *)bytes, (unsigned)size);
    self->writing =
        !self->failed && uv_write(&self->write, stream(self, 0), &buffer, 1, on_written) == 0;
    self->failed = !self->writing;
    for (double began = monotonic_seconds(); self->writing || self->failed;)
        if (!keep_waiting(self, began, error))
            return false;
    return true;
}

struct link launcher_link(struct launcher *self)
{
    return (struct link){{read_output, self}, {write_input, self}};
}

struct launcher *launcher_start(char **words, struct patience patience, struct saddle_error *error)
{
    struct launcher *self = calloc(1, sizeof *self);
    if (!self || uv_loop_init(&self->loop) != 0) {
        free(self);
        no_memory(error);
        return NULL;
    }
    self->loop.data = self;
    self->patience = patience;
    uv_stdio_container_t streams[3];
    for (int k = 0; k < 3; k++) {
        uv_pipe_init(&self->loop, &self->pipes[k], false);
        streams[k].flags = UV_CREATE_PIPE | (k == 0 ? UV_READABLE_PIPE : UV_WRITABLE_PIPE);
        streams[k].data.stream = stream(self, k);
    }
    uv_timer_init(&self->loop, &self->tick);
    uv_timer_start(&self->tick, on_tick, TICK_MILLISECONDS, TICK_MILLISECONDS);
    /* Detached, so that Ctrl-C reaches only the daemon, which first takes a checkpoint. */
    uv_process_options_t options = {
        on_exit_of_process,           words[0],         words,
        .flags = UV_PROCESS_DETACHED, .stdio_count = 3, .stdio = streams};
    int status = uv_spawn(&self->loop, &self->process, &options);
    self->running = status == 0;
    self->complaining =
        self->running && uv_read_start(stream(self, 2), lend_buffer, on_complaint) == 0;
    if (self->running)
        return self;
    launcher_free(self);
    (void)FAIL(error, UNAVAILABLE, "cannot run %s: %s", words[0], uv_strerror(status));
    return NULL;
}

static void close_handle(uv_handle_t *handle, void *unused)
{
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

void launcher_free(struct launcher *self)
{
    if (!self)
        return;
    if (!self->failed)
        run_while(self, &self->running, GRACE);
    end_process(self);
    uv_walk(&self->loop, close_handle, NULL);
    uv_run(&self->loop, UV_RUN_DEFAULT);
    uv_loop_close(&self->loop);
    free(self);
}
