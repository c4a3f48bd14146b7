-- What lists are sorted and searched by: copies from a job's latest trace point, and its name with
-- the case folded. The daemon fills in those of earlier jobs when it starts, because a damaged trace
-- must not stop a migration.
ALTER TABLE jobs ADD COLUMN objective REAL;
ALTER TABLE jobs ADD COLUMN seconds REAL;
ALTER TABLE jobs ADD COLUMN folded_name TEXT;
