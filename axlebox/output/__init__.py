"""What the commands print or draw, by command. A command imports its part only when it runs."""
