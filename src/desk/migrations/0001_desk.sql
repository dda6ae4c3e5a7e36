-- Times are microseconds since 1970, and dates are written as 2027-01-15.

CREATE TABLE accounts (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    role TEXT NOT NULL,
    zones TEXT NOT NULL, -- a JSON array
    token_hash TEXT UNIQUE -- NULL once it is revoked
) STRICT;

CREATE TABLE sessions (
    hash TEXT PRIMARY KEY,
    account INTEGER NOT NULL REFERENCES accounts,
    expires_at INTEGER NOT NULL
) STRICT;
CREATE INDEX sessions_by_account ON sessions (account, expires_at);

-- The first answer to each idempotency key.
CREATE TABLE answers (
    account INTEGER NOT NULL REFERENCES accounts,
    key TEXT NOT NULL,
    is_refusal INTEGER NOT NULL,
    json TEXT NOT NULL,
    UNIQUE (account, key)
) STRICT;

-- Each day has a chain of its own. A day's case is written from this table alone.
CREATE TABLE journal (
    id INTEGER PRIMARY KEY,
    date TEXT NOT NULL,
    number INTEGER NOT NULL,
    text TEXT NOT NULL,
    salt TEXT NOT NULL,
    link TEXT NOT NULL,
    UNIQUE (date, number)
) STRICT;

-- The tables below follow from the journal, and spare a request from reading it.

CREATE TABLE days (
    date TEXT PRIMARY KEY,
    state TEXT NOT NULL,
    utc_offset INTEGER NOT NULL, -- seconds
    gate_opens INTEGER NOT NULL,
    gate_closes INTEGER NOT NULL,
    publish_by INTEGER NOT NULL,
    latest_at INTEGER NOT NULL, -- the time of its last entry
    entries INTEGER NOT NULL,
    link TEXT NOT NULL, -- that of its last entry
    run TEXT -- the latest run, as JSON
) STRICT, WITHOUT ROWID;

CREATE TABLE bids (
    number INTEGER PRIMARY KEY,
    date TEXT NOT NULL,
    participant TEXT NOT NULL,
    reference TEXT NOT NULL,
    status TEXT NOT NULL,
    entry INTEGER NOT NULL,
    received_at INTEGER NOT NULL,
    fingerprint TEXT NOT NULL, -- the SHA-256 of its values
    need TEXT NOT NULL, -- collateral, in volume steps times hundredths
    load TEXT NOT NULL -- what it takes of each limit, as a JSON array
) STRICT;
CREATE INDEX bids_by_participant ON bids (date, participant, reference);

-- The load of a participant's standing bids, and under the empty name that of the whole day.
CREATE TABLE loads (
    date TEXT NOT NULL,
    participant TEXT NOT NULL,
    load TEXT NOT NULL,
    PRIMARY KEY (date, participant)
) STRICT, WITHOUT ROWID;

-- Each account's latest table of capacities, tariffs or funds.
CREATE TABLE sent (
    date TEXT NOT NULL,
    name TEXT NOT NULL,
    account TEXT NOT NULL,
    entry INTEGER NOT NULL,
    PRIMARY KEY (date, name, account)
) STRICT, WITHOUT ROWID;

CREATE TABLE funds (
    date TEXT NOT NULL,
    participant TEXT NOT NULL,
    amount TEXT NOT NULL,
    PRIMARY KEY (date, participant)
) STRICT, WITHOUT ROWID;

-- What anyone may fetch of a published day, ready to be sent.
CREATE TABLE papers (
    date TEXT NOT NULL,
    name TEXT NOT NULL,
    bytes BLOB NOT NULL,
    UNIQUE (date, name)
) STRICT;
