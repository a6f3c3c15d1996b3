"""The names and the settings of the fixture `awkward_project`."""

PLANTS = ['<b>A</b> & "B"', "</script><i>C", "=1+1", "%{x} &amp; 'D'", "Алтай<br>вагон"]
STUDY = "<u>box</u> & {co}"
SETTINGS = f"""
[feed]
car_numbers = "any"
observed_from = 2020-01-01
settle_seconds = 0

[studies."{STUDY}"]
by = ["plant"]
at = [24, 200]
effects = ["plant"]
prior = {{ source = "other_cohorts" }}
costs = {{ planned_repair = 1, failure = 8, max_failure_probability = 0.05, life_gain = 0.2 }}

[studies.late]
where = {{ build_year = 2018 }}
by = []

[studies.no_failures]
codes = [205]
by = []
prior = {{ mean = 100, sd = 30 }}
costs = {{ planned_repair = 1, failure = 8 }}

[studies.no_lives]
where = {{ build_year = 1990 }}

[trees.no_estimate]
file = "axle_box_causes"
study = "no_failures"
"""
