"""The fifteen steps of EUR 18820, as a guide that advises and never blocks."""
