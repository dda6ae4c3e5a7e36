//! What the report and the study's page share.
