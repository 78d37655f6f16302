"""What happens to a study as a whole: it is copied, archived or deleted."""
