"""Studies, their members and variables, and who may see what."""
