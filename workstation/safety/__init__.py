"""Keeps the file whole: checks, repairs, backups and restoring."""
