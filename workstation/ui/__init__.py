"""The desktop program. `app` starts it, and `commands` lists everything in its menus."""
