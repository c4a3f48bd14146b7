ALTER TABLE tokens ADD COLUMN is_member INTEGER NOT NULL DEFAULT 0;
ALTER TABLE tokens ADD COLUMN expires_at INTEGER;

ALTER TABLE jobs ADD COLUMN owner TEXT; -- a token's name
ALTER TABLE jobs ADD COLUMN by_member INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN shared_with TEXT; -- members' names, one to a line, or '*'
CREATE INDEX jobs_by_owner ON jobs (owner, number) WHERE owner IS NOT NULL;
CREATE INDEX jobs_by_owner_and_state ON jobs (owner, state, number) WHERE owner IS NOT NULL;

-- An index of jobs.shared_with.
CREATE TABLE shares (
    member TEXT NOT NULL,
    job INTEGER NOT NULL,
    PRIMARY KEY (member, job)
) WITHOUT ROWID;
CREATE INDEX shares_by_job ON shares (job);

CREATE TRIGGER shared_job_deleted AFTER DELETE ON jobs WHEN old.shared_with IS NOT NULL BEGIN
    DELETE FROM shares WHERE job = old.number;
END;

-- By a member's name, so that they outlast the token. NULL is no limit.
CREATE TABLE quotas (
    member TEXT PRIMARY KEY,
    queued_jobs INTEGER,
    stored_bytes INTEGER,
    threads INTEGER,
    priority INTEGER
) WITHOUT ROWID;

-- The triggers below keep the total size of each owner's live blobs. A blob belongs to the owner of
-- the first job that uses it.
CREATE TABLE storage (
    owner TEXT PRIMARY KEY,
    bytes INTEGER NOT NULL
) WITHOUT ROWID;
ALTER TABLE blobs ADD COLUMN owner TEXT;

CREATE TRIGGER job_owned AFTER INSERT ON jobs WHEN new.owner IS NOT NULL BEGIN
    UPDATE blobs SET owner = new.owner WHERE id IN (new.model, new.start, new.derivation) AND owner IS NULL;
END;

CREATE TRIGGER repair_owned AFTER UPDATE OF repair_stage ON jobs WHEN new.owner IS NOT NULL BEGIN
    UPDATE blobs SET owner = new.owner WHERE id IN (new.model, new.start, new.derivation) AND owner IS NULL;
END;

CREATE TRIGGER checkpoint_owned AFTER INSERT ON checkpoints BEGIN
    UPDATE blobs SET owner = jobs.owner FROM jobs
        WHERE blobs.id = new.blob AND number = new.job AND jobs.owner IS NOT NULL;
END;

CREATE TRIGGER blob_owned AFTER UPDATE OF owner ON blobs BEGIN
    INSERT INTO storage VALUES (new.owner, new.size) ON CONFLICT DO UPDATE SET bytes = bytes + new.size;
END;

CREATE TRIGGER blob_released AFTER UPDATE OF state ON blobs WHEN old.state = 'live' AND old.owner IS NOT NULL BEGIN
    UPDATE storage SET bytes = bytes - old.size WHERE owner = old.owner;
END;

CREATE TABLE audit (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    time INTEGER NOT NULL,
    actor TEXT,
    action TEXT NOT NULL,
    subject TEXT NOT NULL,
    detail TEXT
);
