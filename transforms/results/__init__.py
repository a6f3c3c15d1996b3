"""Cohorts to result rows."""
