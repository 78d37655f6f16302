"""Exercises, rounds and the experts' answers."""
