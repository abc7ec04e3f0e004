"""What every part of the window shares: dialogs, jobs and messages."""
