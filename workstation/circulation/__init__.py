"""Members, policy, loans, reservations, fines and stocktaking."""
