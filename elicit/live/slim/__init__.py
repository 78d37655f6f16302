"""The steps of a SLIM-MAUD session that have pages of their own."""
