"""The REST API. It calls the functions and queries that the pages call."""
