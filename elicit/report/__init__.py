"""The finished report, at each documentation level."""
