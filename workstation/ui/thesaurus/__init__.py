"""The thesaurus pane, and the dialogs of its upkeep."""
