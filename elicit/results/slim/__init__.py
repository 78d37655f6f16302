"""The dashboard of a SLIM-MAUD session."""
