"""The main window: menus, status bar and help."""
