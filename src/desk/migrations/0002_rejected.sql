-- The bids that were rejected for their form, and so have no number.
CREATE TABLE rejected (
    date TEXT NOT NULL,
    participant TEXT NOT NULL,
    entry INTEGER NOT NULL,
    received_at INTEGER NOT NULL,
    faults TEXT NOT NULL, -- as its receipt gave them, in JSON
    UNIQUE (date, participant, entry)
) STRICT;
