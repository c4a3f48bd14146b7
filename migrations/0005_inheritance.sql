-- Blobs that are being written or deleted do not count towards retention.
CREATE INDEX blobs_being_written ON blobs (id) WHERE state = 'writing';

-- A model that forks share counts for whoever stored it. When their last job of it goes, it passes
-- to the owner of the oldest job that is left.
DROP TRIGGER blob_owned;
CREATE TRIGGER blob_owned AFTER UPDATE OF owner ON blobs BEGIN
    UPDATE storage SET bytes = bytes - old.size WHERE owner = old.owner;
    INSERT INTO storage SELECT new.owner, new.size WHERE new.owner IS NOT NULL
        ON CONFLICT DO UPDATE SET bytes = bytes + new.size;
END;

CREATE VIEW bequests AS
    SELECT id AS model, (SELECT owner FROM jobs WHERE model = blobs.id ORDER BY number LIMIT 1) AS heir
    FROM blobs
    WHERE owner IS NOT NULL AND EXISTS (SELECT 1 FROM jobs WHERE model = blobs.id)
        AND NOT EXISTS (SELECT 1 FROM jobs WHERE model = blobs.id AND +jobs.owner = blobs.owner);

CREATE TRIGGER model_left AFTER DELETE ON jobs BEGIN
    UPDATE blobs SET owner = heir FROM bequests WHERE id = old.model AND model = old.model;
END;

CREATE TRIGGER model_replaced AFTER UPDATE OF model ON jobs BEGIN
    UPDATE blobs SET owner = heir FROM bequests WHERE id = old.model AND model = old.model;
END;

UPDATE blobs SET owner = heir FROM bequests WHERE id = model;
