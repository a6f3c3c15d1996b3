"""The HTML report.

A section is a template. Every file in `templates/study/` is shown once per study, and every file
in `templates/cohort/` for the chosen cohort, in the order of their names. A template reads any
public view through `rows`, and calls a function in `charts/` for each chart.
"""
