"""One method on every case of a table."""
