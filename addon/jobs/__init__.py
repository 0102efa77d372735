"""Read, solve and write, for each button, the live preview and the command."""
