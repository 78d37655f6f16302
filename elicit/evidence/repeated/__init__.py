"""One action repeated on redundant units, by the model of NUREG/CR-3837."""

METHOD_NAME = "msf"
