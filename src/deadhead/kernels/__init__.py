"""What compiled loops are made with: decorators, their disk cache, and array types."""
