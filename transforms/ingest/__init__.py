"""Files to valid rows."""
