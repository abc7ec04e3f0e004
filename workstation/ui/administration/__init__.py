"""The screens for backups, checks, staff and readers' terminals."""
