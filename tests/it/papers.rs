//! The report, the papers and the command line.
