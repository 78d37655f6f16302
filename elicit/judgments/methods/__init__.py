"""One module per kind of answer: its form and how it is played back."""
