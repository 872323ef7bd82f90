"""What each page shows of a view, with no browser: the command and the API use it too."""
