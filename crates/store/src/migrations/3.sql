-- The work on cases.

-- How it was resolved: closed, accepted or merged. NULL if a change did it.
ALTER TABLE case_file ADD COLUMN ending TEXT;
ALTER TABLE case_file ADD COLUMN stage TEXT AS (iif(state = 'resolved', coalesce(ending, state), state));
ALTER TABLE case_file ADD COLUMN owner TEXT;
ALTER TABLE case_file ADD COLUMN due TEXT;
-- The facts of its title. The kind is interference, request, receiver, pfd or sum.
ALTER TABLE case_file ADD COLUMN kind TEXT NOT NULL DEFAULT 'interference';
ALTER TABLE case_file ADD COLUMN administration TEXT;
ALTER TABLE case_file ADD COLUMN reference TEXT;
ALTER TABLE case_file ADD COLUMN neighbour TEXT;
ALTER TABLE case_file ADD COLUMN channel INTEGER;
ALTER TABLE case_file ADD COLUMN zone TEXT;
ALTER TABLE case_file ADD COLUMN margin_db REAL;
-- The idle daemon asks for these every second.
CREATE INDEX case_by_due ON case_file (due) WHERE due IS NOT NULL;
CREATE INDEX case_subject_of_old_echo ON case_subject (case_file) WHERE kind = 'sum' AND excess_db = 0;

-- The older schemas have all this only in the log, the title and the subjects.
UPDATE case_file SET ending = 'closed' WHERE state = 'resolved' AND (
    SELECT what GLOB 'closed*' FROM case_event
    WHERE case_file = case_file.id AND (what GLOB 'closed*' OR what GLOB 'cleared*') ORDER BY id DESC LIMIT 1
);
UPDATE case_file SET kind = CASE
    WHEN id IN (SELECT case_file FROM case_subject WHERE kind = 'request') THEN 'request'
    WHEN title GLOB 'Receiver * is at risk from * threshold degradation)' THEN 'receiver'
    WHEN title GLOB 'The sum * exceeds the pfd limit toward * dB (channel *, zone *)' THEN 'sum'
    WHEN title GLOB '* exceeds the pfd limit toward * dB (channel *, zone *)' THEN 'pfd'
    ELSE 'interference' END;
UPDATE case_file SET (administration, reference, margin_db) = (
    SELECT administration, reference, -excess_db FROM (
        SELECT administration, reference, excess_db, nullif(instr(title, reference), 0) AS place
        FROM case_subject WHERE case_file = case_file.id
    ) ORDER BY place NULLS LAST, length(reference) DESC LIMIT 1
);
UPDATE case_file SET administration = rtrim(substr(title, 1, instr(title, ' '))), reference = substr(title, instr(title, ' receiver ') + 10)
WHERE kind = 'interference' AND title GLOB '[A-Z]* reports interference at its receiver *';
UPDATE case_file SET
    neighbour = rtrim(substr(tail, 1, instr(tail, ' '))),
    margin_db = -CAST(substr(tail, instr(tail, ' by ') + 4) AS REAL),
    channel = CAST(substr(tail, instr(tail, '(channel ') + 9) AS INTEGER),
    zone = rtrim(substr(tail, instr(tail, ', zone ') + 7), ')')
FROM (SELECT id AS number, substr(title, instr(title, ' exceeds the pfd limit toward ') + 30) AS tail FROM case_file)
WHERE id = number AND kind IN ('pfd', 'sum');
UPDATE case_file SET neighbour = symbol FROM (SELECT DISTINCT administration AS symbol FROM assignment)
WHERE kind = 'receiver' AND title GLOB '* is at risk from ' || symbol || '[^A-Za-z]*';


-- Finding stations.

-- Each revision but the deletions, with the columns by which it is found.
CREATE TABLE station (
    administration TEXT NOT NULL,
    reference      TEXT NOT NULL,
    revision       INTEGER NOT NULL,
    began          INTEGER NOT NULL,       -- the intake that made this state
    ended          INTEGER,                -- the one that changed or deleted it; NULL at present
    latitude       REAL NOT NULL,
    longitude      REAL NOT NULL,
    tx_mhz         REAL,
    rx_mhz         REAL,
    half_mhz       REAL NOT NULL,          -- half of its bandwidth
    eirp_dbw       REAL,
    azimuth_deg    REAL,
    name           TEXT,
    far_end        TEXT,
    words          TEXT NOT NULL,          -- its texts in lower case and without accents
    PRIMARY KEY (administration, reference, revision)
) STRICT, WITHOUT ROWID;
CREATE INDEX revision_by_notification ON revision (notification, action);
CREATE INDEX notification_by_intake ON notification (intake);

-- Whom each file speaks for. Of an old one that was not applied, only its subject says so.
CREATE TABLE intake_sender (
    intake         INTEGER NOT NULL REFERENCES intake,
    administration TEXT NOT NULL,
    PRIMARY KEY (intake, administration)
) STRICT, WITHOUT ROWID;
INSERT INTO intake_sender
SELECT id, peer FROM intake WHERE peer IS NOT NULL
UNION SELECT intake, sender FROM notification WHERE sender IS NOT NULL
UNION SELECT intake, administration FROM revision JOIN notification ON notification.id = notification
UNION SELECT intake.id, value FROM intake, json_each('["AUT", "CZE", "D", "HNG", "SVK", "SVN"]')
      WHERE instr(replace(subject, ';', ' ') || ' ', name || ' from ' || value || ' ');

-- Each notification and letter that went abroad.
CREATE TABLE dispatch (
    id       INTEGER PRIMARY KEY,
    at       TEXT NOT NULL,
    peer     TEXT,
    kind     TEXT NOT NULL,                -- notification, objection or interference
    name     TEXT NOT NULL,
    mail     INTEGER REFERENCES mail,
    emission INTEGER REFERENCES emission
) STRICT;
CREATE INDEX delivery_by_mail ON delivery (mail);
-- An old objection went to the administration of its cases, and a report where the notifications went.
INSERT INTO dispatch (at, peer, kind, name, mail, emission)
SELECT emitted_at, peer, 'notification', name, mail, id FROM emission
UNION ALL SELECT queued_at, coalesce(
    (SELECT administration FROM case_event JOIN case_file ON case_file.id = case_file
     WHERE m.kind = 'objection' AND at = queued_at AND what GLOB 'sent to *'),
    (SELECT peer FROM emission JOIN delivery USING (mail) WHERE recipient IN (SELECT recipient FROM delivery WHERE mail = m.id))
), kind, subject, id, NULL FROM mail m WHERE kind IN ('objection', 'interference')
ORDER BY 1;


-- Rejected files, and who took a file in.
ALTER TABLE intake ADD COLUMN taken_by TEXT;              -- NULL for the daemon
ALTER TABLE intake ADD COLUMN declared_complete INTEGER;  -- NULL unless the officer has said
ALTER TABLE intake ADD COLUMN valid_part INTEGER NOT NULL DEFAULT FALSE;

-- The last notification that was the sender's word on it. An edit by hand is none.
ALTER TABLE assignment ADD COLUMN decided_in INTEGER;
UPDATE assignment SET decided_in = mentioned_in;

-- Each file that was rejected under this schema. It waits until ended_at is set.
CREATE TABLE rejection (
    intake        INTEGER PRIMARY KEY REFERENCES intake,
    faults        INTEGER NOT NULL,
    first_fault   TEXT NOT NULL,
    valid         INTEGER NOT NULL,
    missing       INTEGER,                    -- its stations that nothing has made up for
    first_missing TEXT,                       -- JSON
    accepted_as   INTEGER REFERENCES intake,
    ended_at      TEXT,
    replaced_by   INTEGER REFERENCES intake,
    dismissed_by  TEXT,
    outstanding   TEXT                        -- JSON: what a later file must say to replace it
) STRICT;


-- What is kept, compressed.
CREATE TABLE piece (
    id       INTEGER PRIMARY KEY,
    sha256   BLOB NOT NULL UNIQUE,      -- of its bytes before they were compressed
    head     BLOB,                      -- a checksum of its first bytes, unless it has a base
    base     INTEGER REFERENCES piece,  -- whose bytes are its dictionary
    deflated BLOB NOT NULL              -- RFC 1951
) STRICT;
CREATE INDEX piece_by_head ON piece (head) WHERE head IS NOT NULL;

-- Each lists pieces, as JSON. Where it is set, the column that it stands for is empty.
ALTER TABLE original ADD COLUMN packed TEXT;
ALTER TABLE result ADD COLUMN packed_report TEXT;
ALTER TABLE result ADD COLUMN packed_json TEXT;
ALTER TABLE result ADD COLUMN packed_html TEXT;
ALTER TABLE mail ADD COLUMN packed TEXT;
ALTER TABLE list_part ADD COLUMN packed TEXT;


-- Who has sent something: a login name, or an officer's address.
ALTER TABLE dispatch ADD COLUMN sent_by TEXT;
