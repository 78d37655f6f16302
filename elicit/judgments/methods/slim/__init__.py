"""SLIM-MAUD: the steps of a session, with a form for each."""

METHOD_NAME = "slim"
