/* Blobs that nothing uses any more are marked as garbage, and deleted a little at a time. */
#include "server/store/database.h"

enum {
    CHUNKS_PER_COLLECTION = 16,
    BLOBS_PER_COLLECTION = 64
};

bool discard_unfinished_blobs(struct database *db)
{
    return EXECUTE(db, "UPDATE blobs SET state = 'garbage' WHERE state = 'writing'", "");
}

bool abandon_blob(struct database *db, int64_t blob)
{
    return EXECUTE(db, "DELETE FROM blobs WHERE id = ?", "i", blob);
}

bool collect_garbage(struct database *db, int64_t *blob)
{
    int chunks = CHUNKS_PER_COLLECTION;
    for (int blobs = 0; blobs < BLOBS_PER_COLLECTION; blobs++) {
        int64_t id = QUERY_INTEGER(db, "SELECT id FROM blobs WHERE state = 'garbage' LIMIT 1", "");
        if (id == 0)
            return false;
        *blob = id;
        EXECUTE(
            db,
            "DELETE FROM chunks WHERE rowid IN (SELECT rowid FROM chunks WHERE blob = ? LIMIT ?)",
            "ii", id, (int64_t)chunks);
        int deleted = sqlite3_changes(db->handle);
        if (deleted == chunks)
            break;
        chunks -= deleted > 1 ? deleted - 1 : 0;
        EXECUTE(db, "DELETE FROM blobs WHERE id = ?", "i", id);
    }
    return true;
}
