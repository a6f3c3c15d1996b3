"""The order of the steps, retries and the schedule."""
