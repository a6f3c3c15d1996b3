"""The three stages: files to rows, rows to cohorts, cohorts to results."""
