"""The five procedures of NUREG/CR-2743: a form for each kind of judgment."""
