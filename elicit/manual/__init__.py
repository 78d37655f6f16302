"""The pages of docs/, served offline, and the Help link that leads to them."""
