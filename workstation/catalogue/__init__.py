"""Keeping records: saving, indexing, history, undo, and the worksheet's rules."""
