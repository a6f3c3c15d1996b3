-- Grain: one row per life, measured in days and not yet cut at the horizon.
WITH car AS NOT MATERIALIZED (
    SELECT car_number, built_on, retired_on, observed_to,
           greatest(observed_from, $observed_from) AS watched_from,
           year(built_on) AS build_year, plant, model, car_type, {extra} AS extra
    FROM cars
),
planned_repair AS (
    SELECT f.car_number, f.occurred_on, coalesce(f.released_on, f.occurred_on) AS released_on,
           f.depot
    FROM faults AS f
    JOIN car USING (car_number)
    WHERE f.is_planned AND f.occurred_on BETWEEN car.built_on AND $as_of
),
life_from_build AS (
    SELECT car.*, built_on AS origin_on, built_on AS counts_from, next.repair_on, NULL AS depot
    FROM car
    LEFT JOIN (
        SELECT car_number, min(occurred_on) AS repair_on FROM planned_repair GROUP BY car_number
    ) AS next USING (car_number)
    -- Between repairs, an older car's first life here may have begun at a repair that we never saw.
    WHERE NOT $begins_at_repairs OR built_on >= watched_from
),
life_from_repair AS (
    SELECT car.*, r.released_on AS origin_on,
           -- The repair's own record belongs to the life that it ends.
           greatest(r.released_on, r.occurred_on + 1) AS counts_from,
           lead(r.occurred_on) OVER (PARTITION BY car_number ORDER BY r.occurred_on) AS repair_on,
           r.depot
    FROM planned_repair AS r
    JOIN car USING (car_number)
    WHERE $begins_at_repairs
),
life AS (
    SELECT *, least(repair_on, retired_on, observed_to, $as_of) AS limit_on
    FROM (FROM life_from_build UNION ALL FROM life_from_repair)
),
studied_record AS (
    SELECT car_number, occurred_on, {first_studied_code} AS studied_code
    FROM faults
    WHERE studied_code IS NOT NULL
),
first_failure AS (
    SELECT car_number, life.counts_from, life.limit_on, min(r.occurred_on) AS failed_on,
           arg_min(r.studied_code, r.occurred_on) AS fault_code
    FROM studied_record AS r
    JOIN life USING (car_number)
    WHERE r.occurred_on BETWEEN life.counts_from AND life.limit_on
      -- The horizon would cut a later failure off anyway, and most records are later.
      AND coalesce(r.occurred_on - life.origin_on <= $horizon_days::DOUBLE, true)
    GROUP BY ALL
)
SELECT car_number, origin_on, counts_from, repair_on, fault_code,
       build_year, plant, model, car_type, depot, extra,
       greatest(watched_from - origin_on - 1, 0)::DOUBLE AS entry_days,
       if(failed_on = origin_on, 0.5::DOUBLE, coalesce(failed_on, limit_on) - origin_on)
           AS exit_days,
       greatest(limit_on - origin_on, exit_days) AS limit_days,
       CASE
           WHEN failed_on IS NOT NULL THEN 'failure'
           WHEN limit_on = repair_on THEN 'planned_repair'
           WHEN limit_on = retired_on THEN 'retired'
           WHEN limit_on = observed_to THEN 'left_fleet'
           ELSE 'as_of'
       END AS end_reason
FROM life
LEFT JOIN first_failure USING (car_number, counts_from, limit_on)
WHERE exit_days > entry_days
