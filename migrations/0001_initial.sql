-- Times are milliseconds since 1970, UTC.

-- A large value: a model, a starting point or a checkpoint. It may take several transactions to write
-- or to delete, and is 'live' only in between.
CREATE TABLE blobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    state TEXT NOT NULL CHECK (state IN ('writing', 'live', 'garbage')),
    size INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX blobs_to_collect ON blobs (id) WHERE state = 'garbage';

CREATE TABLE chunks (
    blob INTEGER NOT NULL,
    position INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (blob, position)
);

CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    state TEXT NOT NULL,
    status TEXT,
    message TEXT,
    options TEXT NOT NULL,  -- name=value, one to a line
    warnings TEXT NOT NULL, -- one to a line
    priority INTEGER NOT NULL,
    parent TEXT,
    row_count INTEGER NOT NULL,
    column_count INTEGER NOT NULL,
    nonzeros INTEGER NOT NULL,
    model INTEGER NOT NULL, -- a blob, which forks without edits share
    start INTEGER,          -- a blob that holds a Start message
    created_at INTEGER NOT NULL,
    started_at INTEGER,
    finished_at INTEGER,
    runs INTEGER NOT NULL DEFAULT 0,
    starts_without_progress INTEGER NOT NULL DEFAULT 0,
    seconds_left REAL,
    stalled TEXT,
    idempotency_key TEXT UNIQUE,
    request_hash INTEGER
);
CREATE INDEX jobs_by_state ON jobs (state, number);
CREATE INDEX jobs_by_name ON jobs (name, number);
CREATE INDEX jobs_by_model ON jobs (model);
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;

CREATE TABLE trace (
    job INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    iteration INTEGER NOT NULL,
    restart INTEGER NOT NULL,
    last_active_change INTEGER NOT NULL,
    seconds REAL,
    normalized_gap REAL,
    primal_objective REAL,
    dual_objective REAL,
    primal_residual REAL,
    dual_residual REAL,
    gap REAL,
    primal_weight REAL,
    PRIMARY KEY (job, seq)
) WITHOUT ROWID;

-- A job's checkpoints are in the order of their blobs.
CREATE TABLE checkpoints (
    job INTEGER NOT NULL,
    blob INTEGER NOT NULL,
    at_restart INTEGER NOT NULL, -- 0 within an epoch, or at the end
    restart INTEGER NOT NULL,
    iteration INTEGER NOT NULL,
    seq INTEGER NOT NULL, -- the trace up to here belongs to it
    seconds REAL NOT NULL,
    PRIMARY KEY (job, blob)
) WITHOUT ROWID;

CREATE TABLE tokens (
    name TEXT PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE, -- SHA-256, in hexadecimal
    can_write INTEGER NOT NULL,
    created_at INTEGER NOT NULL
);

CREATE TRIGGER checkpoint_deleted AFTER DELETE ON checkpoints BEGIN
    UPDATE blobs SET state = 'garbage' WHERE id = old.blob;
END;

CREATE TRIGGER job_deleted AFTER DELETE ON jobs BEGIN
    DELETE FROM trace WHERE job = old.number;
    DELETE FROM checkpoints WHERE job = old.number;
    UPDATE blobs SET state = 'garbage' WHERE id = old.start;
    UPDATE blobs SET state = 'garbage'
        WHERE id = old.model AND NOT EXISTS (SELECT 1 FROM jobs WHERE model = old.model);
END;
