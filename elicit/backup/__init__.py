"""Back up and restore a whole installation, across databases and releases."""
