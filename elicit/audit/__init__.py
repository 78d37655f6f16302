"""Each study's hash chain."""
