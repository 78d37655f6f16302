"""A whole method in an app of its own, which Elicit's source never names."""
