-- An enum saddle_phase. Every earlier point was the first-order phase's.
ALTER TABLE trace ADD COLUMN phase INTEGER NOT NULL DEFAULT 0;
