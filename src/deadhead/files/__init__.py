"""Reading tables and plans; writing plans, sheets, maps and reports."""
