"""The thesaurus pane, and the dialogs for maintaining thesauri."""
