/* The thread that does all writing. */
#ifndef SERVER_STORE_WRITER_H
#define SERVER_STORE_WRITER_H

#include "server/store/database.h"
#include "server/store/space.h"

#include <uv.h>

struct writer {
    struct database *db;
    struct space space;
    uv_thread_t thread;
    uv_mutex_t lock;
    uv_cond_t wake;
    struct waiting_change *first, **end;
    bool stopping, has_garbage, should_shrink;
    int uncollected, log_pages;  /* commits since garbage was collected; the log's size */
    struct saddle_error trouble; /* SADDLE_OK while healthy */
};

/* Takes over `db` if it succeeds. */
bool writer_start(struct writer *writer, struct database *db, struct space space,
                  struct saddle_error *error);
void writer_stop(struct writer *writer);

bool writer_submit(struct writer *writer, store_change *change, void *context,
                   struct saddle_error *error);
void writer_shrink(struct writer *writer);
/* Records a failure of the disk, or with NULL that it works again. Other failures are ignored. */
void writer_set_trouble(struct writer *writer, const struct saddle_error *error);
struct saddle_error writer_trouble(struct writer *writer);

#endif
