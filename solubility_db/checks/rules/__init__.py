"""The checks, by topic. A module here is found by itself."""
