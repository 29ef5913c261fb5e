"""From the text in cells to numbers, times and coordinates."""
