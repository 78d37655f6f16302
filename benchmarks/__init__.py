"""Measurements against stated targets. Run one with `./dev bench NAME`."""
