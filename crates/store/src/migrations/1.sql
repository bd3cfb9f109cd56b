-- Times are RFC 3339 in UTC, to the millisecond, so that they sort as text.

-- The bytes of everything received or emitted.
CREATE TABLE original (
    sha256 TEXT PRIMARY KEY,
    bytes  BLOB NOT NULL
) STRICT;

-- What results rest on: versions as JSON, and the agreement and terms files themselves.
CREATE TABLE basis (
    id         INTEGER PRIMARY KEY,
    provenance TEXT NOT NULL UNIQUE,
    agreement  TEXT NOT NULL,
    terms      TEXT
) STRICT;

-- Each file or mail that came in.
CREATE TABLE intake (
    id          INTEGER PRIMARY KEY,
    received_at TEXT NOT NULL,
    via         TEXT NOT NULL,             -- folder, command, mailbox, release or reassessment
    name        TEXT NOT NULL,
    peer        TEXT,                      -- the verified sender of a mail
    original    TEXT REFERENCES original,  -- NULL past the size limit
    fingerprint TEXT NOT NULL,             -- of its documents, to know them again
    gist        TEXT NOT NULL,             -- checksum of what the officer was told
    outcome     TEXT NOT NULL,             -- applied, rejected, held, duplicate, noted or reassessed
    subject     TEXT NOT NULL
) STRICT;
CREATE INDEX intake_by_fingerprint ON intake (fingerprint);

CREATE TABLE result (
    intake INTEGER PRIMARY KEY REFERENCES intake,
    basis  INTEGER NOT NULL REFERENCES basis,
    report TEXT NOT NULL,
    json   TEXT NOT NULL,
    html   TEXT
) STRICT;

CREATE TABLE hold (
    intake     INTEGER PRIMARY KEY REFERENCES intake,
    reason     TEXT NOT NULL,
    summary    TEXT NOT NULL,
    reported   INTEGER NOT NULL,           -- whether the officer has been told
    decision   TEXT,                       -- released or discarded
    decided_at TEXT,
    decided_by TEXT
) STRICT;

-- Each document that was applied, in order, with what its header says of its own order.
CREATE TABLE notification (
    id       INTEGER PRIMARY KEY,
    intake   INTEGER NOT NULL REFERENCES intake,
    sender   TEXT,
    date     TEXT,
    serial   INTEGER,
    complete INTEGER NOT NULL
) STRICT;
CREATE INDEX notification_by_sender ON notification (sender);

-- Every state that an assignment has had. Rows are only ever added.
CREATE TABLE revision (
    id             INTEGER PRIMARY KEY,
    notification   INTEGER NOT NULL REFERENCES notification,
    administration TEXT NOT NULL,
    reference      TEXT NOT NULL,
    action         TEXT NOT NULL,          -- add, modify or delete
    particulars    TEXT                    -- JSON; NULL for a deletion
) STRICT;
CREATE INDEX revision_by_identity ON revision (administration, reference);

-- The present state. A deleted assignment keeps its row, so that an older file cannot revive it.
CREATE TABLE assignment (
    administration TEXT NOT NULL,
    reference      TEXT NOT NULL,
    revision       INTEGER REFERENCES revision,
    mentioned_in   INTEGER NOT NULL REFERENCES notification,
    notified_on    TEXT NOT NULL,          -- when it was added, for clause 6
    PRIMARY KEY (administration, reference)
) STRICT, WITHOUT ROWID;
CREATE INDEX assignment_by_mention ON assignment (mentioned_in);

-- Our own notifications, and what each neighbour knows from them.
CREATE TABLE emission (
    id         INTEGER PRIMARY KEY,
    peer       TEXT NOT NULL,
    serial     INTEGER,
    emitted_at TEXT NOT NULL,
    name       TEXT NOT NULL,
    original   TEXT NOT NULL REFERENCES original,
    complete   INTEGER NOT NULL,
    mail       INTEGER REFERENCES mail
) STRICT;

CREATE TABLE notified (
    peer          TEXT NOT NULL,
    reference     TEXT NOT NULL,           -- as the neighbour knows it
    own_reference TEXT NOT NULL,
    particulars   TEXT NOT NULL,
    PRIMARY KEY (peer, reference)
) STRICT, WITHOUT ROWID;

-- Outgoing mail. Each recipient is served alone, so that a refusal blocks no other.
CREATE TABLE mail (
    id         INTEGER PRIMARY KEY,
    kind       TEXT NOT NULL,
    queued_at  TEXT NOT NULL,
    message_id TEXT NOT NULL UNIQUE,
    sender     TEXT NOT NULL,
    subject    TEXT NOT NULL,
    message    BLOB NOT NULL
) STRICT;
CREATE INDEX mail_by_kind ON mail (kind, queued_at);

CREATE TABLE delivery (
    id        INTEGER PRIMARY KEY,
    mail      INTEGER NOT NULL REFERENCES mail,
    recipient TEXT NOT NULL,
    state     TEXT NOT NULL,               -- waiting, sent, refused or dismissed
    attempts  INTEGER NOT NULL DEFAULT 0,
    next_at   TEXT NOT NULL,               -- the next attempt, or else when the state was reached
    error     TEXT
) STRICT;
CREATE INDEX delivery_by_state ON delivery (state, next_at);

-- How far each IMAP folder has been read, and every mail that was seen in one.
CREATE TABLE mailbox (
    name         TEXT PRIMARY KEY,
    uid_validity INTEGER NOT NULL,
    last_uid     INTEGER NOT NULL
) STRICT;

CREATE TABLE seen_mail (
    intake       INTEGER PRIMARY KEY REFERENCES intake,
    fingerprint  TEXT NOT NULL,
    mailbox      TEXT NOT NULL,
    uid_validity INTEGER NOT NULL
) STRICT;
CREATE INDEX seen_mail_by_fingerprint ON seen_mail (fingerprint);

-- Every file that was read from the inbox.
CREATE TABLE seen_file (
    stamp  TEXT PRIMARY KEY,
    intake INTEGER NOT NULL REFERENCES intake
) STRICT, WITHOUT ROWID;

-- A conflict, or a neighbour's report of interference, from its alert to its end.
CREATE TABLE case_file (
    id         INTEGER PRIMARY KEY,
    title      TEXT NOT NULL,
    state      TEXT NOT NULL,              -- open, acknowledged or resolved
    opened_at  TEXT NOT NULL,
    alerted_at TEXT NOT NULL
) STRICT;
CREATE INDEX case_by_state ON case_file (state, alerted_at);

-- What a case is about: a transmitter toward a neighbour, a receiver, or a sum of many.
CREATE TABLE case_subject (
    key            TEXT PRIMARY KEY,
    case_file      INTEGER NOT NULL REFERENCES case_file,
    kind           TEXT NOT NULL,          -- alone, sum, weak or risk
    administration TEXT NOT NULL,
    reference      TEXT,
    shape          TEXT NOT NULL,          -- site, frequency, strongest source: a change is news
    low_mhz        REAL NOT NULL,          -- what transmits outside these cannot affect it
    high_mhz       REAL NOT NULL,
    excess_db      REAL                    -- the least since the last alert; NULL once cleared
) STRICT;
CREATE INDEX case_subject_by_case ON case_subject (case_file);

CREATE TABLE case_event (
    id        INTEGER PRIMARY KEY,
    case_file INTEGER NOT NULL REFERENCES case_file,
    at        TEXT NOT NULL,
    who       TEXT NOT NULL,
    what      TEXT NOT NULL
) STRICT;
CREATE INDEX case_event_by_case ON case_event (case_file);

-- The basis on which the cases were last brought up to date.
CREATE TABLE assessed (
    id    INTEGER PRIMARY KEY CHECK (id = 1),
    basis INTEGER NOT NULL REFERENCES basis
) STRICT;
