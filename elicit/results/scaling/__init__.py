"""The dashboard that the five scaling procedures share."""
