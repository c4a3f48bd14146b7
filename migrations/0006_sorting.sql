-- Copies from a job's latest trace point, by which lists are sorted. The daemon fills in those of
-- earlier jobs when it starts, because a damaged trace must not stop a migration.
ALTER TABLE jobs ADD COLUMN objective REAL;
ALTER TABLE jobs ADD COLUMN seconds REAL;
