"""What every part of the window shares: commands, dialogs, jobs and messages."""
