"""Progress and summaries on a terminal, for the command and the library alike."""
