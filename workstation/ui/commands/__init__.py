"""The commands of the main window's menus, toolbars and shortcuts.

To add a command:

1. Give it a member of `CommandId` in `ids.py`, and a row in `table.py`.
2. Write its text under `[action]` in `resources/translations`.
3. Return its handler from the `handlers` of the tab that it works on, such as
   `ui/catalogue/tab.py`. One that belongs to no tab goes in `ui/administration/commands.py`
   or `ui/app/main_window.py`.

The window checks the row's right before it calls the handler.
"""
