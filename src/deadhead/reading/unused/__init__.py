"""The columns that were not read: list them, warn of those that look like limits, keep the rest."""
