"""Studies from other programs' files."""
