"""One registry entry per method."""
