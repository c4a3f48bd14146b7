#include "server/store/blobs.h"

#include "server/store/database.h"

#include <stdlib.h>

enum {
    CHUNK_SIZE = 1 << 20,
    ROW_BYTES = 1024
};

static int64_t store_held(struct database *db, const struct blob_writer *writer, const char *state)
{
    database_spend(db, (int64_t)writer->held_size + ROW_BYTES);
    int64_t size = writer->committed + (int64_t)writer->held_size;
    int64_t id = QUERY_INTEGER(
        db, "INSERT OR REPLACE INTO blobs (id, state, size) VALUES (?, ?, ?) RETURNING id", "zti",
        writer->id, state, size);
    for (size_t at = 0; at < writer->held_size; at += CHUNK_SIZE)
        EXECUTE(db, "INSERT INTO chunks VALUES (?, ?, ?)", "iib", id,
                (writer->committed + (int64_t)at) / CHUNK_SIZE, writer->held + at,
                writer->held_size - at < CHUNK_SIZE ? writer->held_size - at : CHUNK_SIZE);
    return db->failed ? 0 : id;
}

/* An id from a transaction that fails may be given out again, so the writer gets it only
 * afterwards. */
struct part {
    const struct blob_writer *writer;
    int64_t id;
};

static bool store_part(struct database *db, void *context, struct saddle_error *error)
{
    (void)error;
    struct part *part = context;
    part->id = store_held(db, part->writer, "writing");
    return part->id != 0;
}

static bool commit_held(struct blob_writer *writer, struct saddle_error *error)
{
    struct part part = {writer, 0};
    if (!store_write(writer->store, store_part, &part, error))
        return false;
    writer->id = part.id;
    writer->committed += (int64_t)writer->held_size;
    writer->held_size = 0;
    return true;
}

bool blob_reserve(struct blob_writer *writer, struct saddle_error *error)
{
    return writer->id != 0 || commit_held(writer, error);
}

static bool write_blob(void *context, const void *bytes, size_t size, struct saddle_error *error)
{
    struct blob_writer *writer = context;
    while (size > 0) {
        if (writer->held_size == BLOB_COMMIT_SIZE && !commit_held(writer, error))
            return false;
        if (writer->held_size == writer->capacity) {
            size_t capacity = writer->capacity ? 4 * writer->capacity : BLOB_COMMIT_SIZE / 1024;
            char *held = realloc(writer->held, capacity);
            if (!held)
                return no_memory(error);
            writer->held = held;
            writer->capacity = capacity;
        }
        size_t part = size < writer->capacity - writer->held_size
                          ? size
                          : writer->capacity - writer->held_size;
        memcpy(writer->held + writer->held_size, bytes, part);
        writer->held_size += part;
        bytes = (const char *)bytes + part;
        size -= part;
    }
    return true;
}

struct saddle_sink blob_sink(struct blob_writer *writer)
{
    return (struct saddle_sink){write_blob, writer};
}

int64_t blob_finish(struct database *db, const struct blob_writer *writer)
{
    return store_held(db, writer, "live");
}

int64_t blob_store(struct database *db, struct saddle_span bytes)
{
    return blob_finish(db,
                       &(struct blob_writer){.held = (char *)bytes.bytes, .held_size = bytes.size});
}

static bool discard(struct database *db, void *id, struct saddle_error *error)
{
    (void)error;
    return EXECUTE(db, "UPDATE blobs SET state = 'garbage' WHERE id = ? AND state = 'writing'", "i",
                   *(int64_t *)id);
}

void blob_writer_free(struct blob_writer *writer, bool in_use)
{
    struct saddle_error left_for_next_start;
    if (!in_use && writer->id != 0 &&
        store_write(writer->store, discard, &writer->id, &left_for_next_start))
        store_shrink(writer->store);
    free(writer->held);
    *writer = (struct blob_writer){.store = writer->store};
}

static ptrdiff_t read_blob(void *context, void *buffer, size_t size, struct saddle_error *error)
{
    struct blob_reader *reader = context;
    struct database *db = reader->db;
    if (reader->chunk.size == 0) {
        sqlite3_stmt *row = query(db, "SELECT bytes FROM chunks WHERE blob = ? AND position = ?",
                                  "ii", reader->id, reader->position++);
        if (next_row(db, row)) {
            const void *bytes = sqlite3_column_blob(row, 0);
            reader->chunk =
                (struct saddle_span){bytes, bytes ? (size_t)sqlite3_column_bytes(row, 0) : 0};
        }
        if (db->failed) {
            *error = *db->error;
            forgive_damage(db); /* it is this blob's, and another can be read in its place */
            return -1;
        }
    }
    return saddle_span_source(&reader->chunk).read(&reader->chunk, buffer, size, error);
}

bool blob_read(struct database *db, int64_t id, struct arena *arena, struct saddle_span *bytes,
               struct saddle_error *error)
{
    struct blob_reader reader = {db, .id = id};
    size_t size =
        (size_t)QUERY_INTEGER(db, "SELECT sum(length(bytes)) FROM chunks WHERE blob = ?", "i", id);
    char *buffer = arena_array(arena, size, 1);
    ptrdiff_t count = arena_check(arena, error) ? 1 : -1;
    *bytes = (struct saddle_span){buffer, 0};
    while (count > 0 &&
           (count = read_blob(&reader, buffer + bytes->size, size - bytes->size, error)) > 0)
        bytes->size += (size_t)count;
    return count == 0;
}

int64_t blob_size(struct database *db, int64_t id)
{
    return QUERY_INTEGER(db, "SELECT size FROM blobs WHERE id = ?", "i", id);
}

static ptrdiff_t read_if_permitted(void *context, void *buffer, size_t size,
                                   struct saddle_error *error)
{
    struct blob_reader *reader = context;
    return reader->chunk.size > 0 || saddle_permit_ask(reader->db->permit, 0, error)
               ? read_blob(reader, buffer, size, error)
               : -1;
}

struct saddle_source blob_source(struct blob_reader *reader)
{
    return (struct saddle_source){read_if_permitted, reader};
}
