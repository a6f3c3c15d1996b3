"""What the data and the settings look like."""
