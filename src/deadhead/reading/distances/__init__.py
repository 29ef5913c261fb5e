"""From a square table or a list of links to a space of named places."""
