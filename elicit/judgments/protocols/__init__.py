"""The ways in which a panel can work through an exercise, as declared state machines."""
