"""The dialogs that print cards, labels and catalogues."""
