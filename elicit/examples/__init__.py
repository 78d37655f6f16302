"""The two synthetic studies, each told from its question to its answer."""
