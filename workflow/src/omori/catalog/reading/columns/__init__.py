"""Which column holds what, from its heading and its values."""
