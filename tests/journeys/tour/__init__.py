"""A tour of every kind of page: scenes make the pages, and a viewer checks them in a browser."""
