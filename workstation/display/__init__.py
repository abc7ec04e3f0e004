"""The wording of records and reports, without Qt, for the window, web, commands and print."""
