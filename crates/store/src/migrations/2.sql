-- What the officer was last told of each subject, as JSON. NULL once it is cleared, and for a
-- subject from schema 1 until the next assessment. From then on excess_db is the present excess.
ALTER TABLE case_subject ADD COLUMN told TEXT;
ALTER TABLE case_subject DROP COLUMN shape;
CREATE INDEX case_subject_by_station ON case_subject (reference, administration);
CREATE INDEX case_subject_untold ON case_subject (key) WHERE told IS NULL AND excess_db IS NOT NULL;

-- What terrain says of the case's most urgent conflict, as JSON.
ALTER TABLE case_file ADD COLUMN terrain TEXT;

-- The doubts that have been mailed, and are no news when they come again.
CREATE TABLE told_doubt (
    key TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;

-- The complete lists of the last weeks, applied or held, so that a further part is known as one.
CREATE TABLE list_part (
    intake       INTEGER NOT NULL REFERENCES intake,
    notification INTEGER REFERENCES notification,  -- NULL for a held one
    sender       TEXT NOT NULL,
    date         TEXT,
    serial       INTEGER,
    received_on  TEXT NOT NULL,
    listed       TEXT NOT NULL                     -- its references, as JSON
) STRICT;
