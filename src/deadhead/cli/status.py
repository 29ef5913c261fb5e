"""The command's exit statuses, besides 0."""

FAULTS_FOUND, BAD_INPUT, INTERRUPTED = 1, 2, 130
