"""The classical model's dashboard."""
