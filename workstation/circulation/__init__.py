"""Members, policy, loans, reservations, fines and stocktaking.

What refuses a loan, a renewal or a reservation is in `lending_rules`. The numbers that a library
sets for those rules are in `policy`.
"""
