"""The least that any tool must do: DuckDB alone loads the two files and groups the lifetimes.

Usage: python benchmarks/floor.py CARS.csv FAULTS.csv OUT.duckdb
"""

import sys

import duckdb

GROUPED_LIFETIMES = """
WITH first_failure AS (
    SELECT car_number, min(occurred_on) AS failed_on FROM faults
    WHERE fault_code IN (150, 151) GROUP BY car_number
),
life AS (
    SELECT year(built_on) AS build_year, failed_on - built_on AS failure_days,
           least((SELECT max(occurred_on) FROM faults) - built_on, 608.75) AS limit_days
    FROM cars LEFT JOIN first_failure USING (car_number)
)
SELECT build_year, least(failure_days, limit_days), failure_days <= limit_days, count(*)
FROM life GROUP BY ALL
"""

if __name__ == "__main__":
    cars, faults, out = sys.argv[1:]
    with duckdb.connect(out) as db:
        db.execute("CREATE TABLE cars AS FROM read_csv($1)", [cars])
        db.execute("CREATE TABLE faults AS FROM read_csv($1)", [faults])
        db.execute(GROUPED_LIFETIMES).fetchall()
