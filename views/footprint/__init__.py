"""Where does the flux come from? A command, and a tab of the Roughness page."""
