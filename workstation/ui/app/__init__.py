"""The application: its screens, the main window, and what runs in the background."""
