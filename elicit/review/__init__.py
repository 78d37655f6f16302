"""The record, commitments, comments, recomputation and sign-off."""
