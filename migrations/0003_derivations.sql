-- A blob that says how a fork's model comes from its parent's; see server/jobs/derivation.h.
ALTER TABLE jobs ADD COLUMN derivation INTEGER;
ALTER TABLE jobs ADD COLUMN repair_stage INTEGER NOT NULL DEFAULT 0; -- an enum repair_stage
ALTER TABLE jobs ADD COLUMN labels TEXT;                             -- one to a line
-- The id of its sweep's first job. A sweep's jobs share a model that lacks their edits.
ALTER TABLE jobs ADD COLUMN sweep TEXT;
ALTER TABLE jobs ADD COLUMN sweep_value REAL;
CREATE INDEX jobs_by_sweep ON jobs (sweep, number) WHERE sweep IS NOT NULL;

-- An index of jobs.labels.
CREATE TABLE labels (
    label TEXT NOT NULL,
    job INTEGER NOT NULL,
    PRIMARY KEY (label, job)
) WITHOUT ROWID;
CREATE INDEX labels_by_job ON labels (job);

CREATE TRIGGER fork_deleted AFTER DELETE ON jobs BEGIN
    DELETE FROM labels WHERE job = old.number;
    UPDATE blobs SET state = 'garbage' WHERE id = old.derivation;
END;

-- Each stage of a repair replaces some of the job's blobs.
CREATE TRIGGER repair_advanced AFTER UPDATE OF repair_stage ON jobs BEGIN
    DELETE FROM checkpoints WHERE job = old.number;
    UPDATE blobs SET state = 'garbage' WHERE id IN (old.start, old.derivation);
    UPDATE blobs SET state = 'garbage'
        WHERE id = old.model AND NOT EXISTS (SELECT 1 FROM jobs WHERE model = old.model);
END;
