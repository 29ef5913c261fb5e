"""Figures, reasons and summaries in the words of a dispatcher."""
