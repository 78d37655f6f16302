"""One module for each kind of thing: its JSON, and the calls on it."""
