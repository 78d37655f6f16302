"""Staff accounts and personal links."""
