"""The search pane: the form, the results, the drawers."""
