"""Five invented cars whose lifetimes were worked out on paper. 2020 is a leap year.

car  built  night 1, as of 1 March            night 2, as of 31 March  after the correction
A    1 Jan  fails 11 Jan: 10 days             the same                 runs on: 60
B    1 Jan  a wheel 21 Jan, fails 31 Jan: 30  the same                 the same
C    1 Jan  runs on: 60                       fails 31 March: 90       as on night 1
D    11 Jan retired 10 Feb: 30                the same                 the same
E    21 Jan fails 1 March: 40                 the same                 the same

The law is exponential, so its rate is failures over exposure: 3/170, 4/200 and 2/220.
"""

import duckdb

from schemas.project import Project

SETTINGS = """
[feed]
observed_from = 2020-01-01
car_numbers = "any"
settle_seconds = 0

[studies.box]
codes = [150, 151]
clock = "days"
law = "exponential"
"""
CARS = """car_number,built_on,plant,retired_on
A,2020-01-01,North,
B,2020-01-01,North,
C,2020-01-01,South,
D,2020-01-11,South,2020-02-10
E,2020-01-21,South,
"""
HEADER = "car_number,occurred_on,fault_code\n"
NIGHT_1 = HEADER + "A,2020-01-11,150\nB,2020-01-21,102\nB,2020-01-31,151\nE,2020-03-01,150\n"
NIGHT_2 = HEADER + "C,2020-03-31,150\n"
CORRECTION = HEADER + "A,2020-01-11,102\n"
BAD_FILE = HEADER + "C,some day,150\nD,2020-02-31,150\n"

LIVES_1 = {"A": (10, True), "B": (30, True), "C": (60, False), "D": (30, False), "E": (40, True)}
LIVES_2 = LIVES_1 | {"C": (90, True)}
LIVES_CORRECTED = LIVES_1 | {"A": (60, False)}


def paper_project(root):
    """A project with the register and the first night in its inbox."""
    project = Project(root)
    deliver(project, "cars/register.csv", CARS)
    deliver(project, "faults/night-1.csv", NIGHT_1)
    project.settings_file.write_text(SETTINGS)
    return project


def deliver(project, name, text):
    path = project.inbox / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def configure(project, toml):
    project.settings_file.write_text(f"{SETTINGS}\n{toml}\n")


def query(project, sql):
    with duckdb.connect(project.warehouse, read_only=True) as db:
        return db.execute(sql).fetchall()


def lives(project):
    found = query(project, "SELECT car_number, exit_days, is_failure FROM lifetimes")
    assert len(found) == len({car for car, *_ in found})
    return {car: (days, failed) for car, days, failed in found}


def rate(project):
    [(found,)] = query(project, "SELECT rate FROM fits WHERE cohort = 'all' AND chosen")
    return found
