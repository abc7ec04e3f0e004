"""The catalogue tab, its commands and its dialogs."""
