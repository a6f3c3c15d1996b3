-- Grain: one row per stratum with a car whose daily run is known.
-- A run comes from the rise of the counter between two readings with no planned repair between.
WITH sampled AS (
    FROM fleet WHERE hash(car_number) % step = 0
),
record AS (
    SELECT car_number, occurred_on, released_on, mileage_km, is_planned
    FROM faults
    JOIN sampled USING (car_number)
    WHERE occurred_on BETWEEN first_day AND last_day
),
counter AS (
    -- On a fault record, 0 stands for an empty cell.
    SELECT car_number, occurred_on AS day, mileage_km AS km, false AS is_reset
    FROM record WHERE mileage_km > 0
    UNION ALL
    SELECT car_number, read_on, mileage_km, false
    FROM mileage JOIN sampled USING (car_number) WHERE read_on BETWEEN first_day AND last_day
    UNION ALL
    SELECT car_number, least(coalesce(released_on, occurred_on), $as_of), 0, true
    FROM record WHERE is_planned
    UNION ALL
    SELECT car_number, built_on, 0, true FROM sampled WHERE built_on = first_day
),
step AS (
    SELECT car_number, is_reset, km - lag(km) OVER car AS km, day - lag(day) OVER car AS days
    FROM counter
    WINDOW car AS (PARTITION BY car_number ORDER BY day, is_reset, counter.km)
),
run AS (
    SELECT car_number, sum(km::DECIMAL(18, 3)) / sum(days) AS km_per_day
    FROM step
    WHERE NOT is_reset AND km BETWEEN 0 AND $max_km_per_day * days
    GROUP BY car_number
    HAVING sum(days) >= $least_days
),
watched AS (
    SELECT stratum, km_per_day, last_day - first_day + 1 AS days
    FROM sampled
    LEFT JOIN run USING (car_number)
)
SELECT stratum,
       sum(days) FILTER (km_per_day IS NOT NULL) / sum(days) AS known_share,
       sum((days * km_per_day)::DECIMAL(18, 3)) / sum(days) / known_share AS km_per_day
FROM watched
GROUP BY stratum
HAVING count(km_per_day) > 0
