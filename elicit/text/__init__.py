"""Numbers and tables as people type, save and read them. Needs no Django."""
