-- How many of a job's columns are integer, and how many nodes its search had at each trace point.
ALTER TABLE jobs ADD COLUMN integers INTEGER NOT NULL DEFAULT 0;
ALTER TABLE trace ADD COLUMN nodes INTEGER NOT NULL DEFAULT 0;
