"""Persian and Latin text: folding, digits, direction, filing, call numbers and years."""
