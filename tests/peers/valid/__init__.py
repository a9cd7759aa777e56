"""A module for each format, whose `write(rng, stem)` makes one file and says what its reference reader finds."""
