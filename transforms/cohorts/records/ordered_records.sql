-- Grain: one row per record that is narrowed so that a fault lies on one side of a planned repair.
-- A worn car may fail more often than one just repaired, or less. The failures of the two months
-- after a repair show how many to expect in the rest of its own month, and that gives the odds.
WITH counted AS (
    SELECT count(*) FILTER (is_overlapping) AS in_doubt,
           count(*) FILTER (NOT is_overlapping AND fault_from <= next_ends_on) AS soon_after,
           count(*) FILTER (
               NOT is_overlapping AND fault_from <= next_ends_on AND second_ends_on <= {as_of}
           ) AS in_first,
           count(*) FILTER (fault_from > next_ends_on AND second_ends_on <= {as_of}) AS in_second
    FROM near_repairs
    WHERE is_failure AND next_ends_on <= {as_of}
),
share AS (
    -- If the rate is a power of the age and grows by `rise` from the first month to the second,
    -- the repair's own month has 1 / (4 rise - 2) of the first month's failures: half, if level.
    SELECT if(abs(in_second - in_first) > 2 * sqrt(in_second + in_first),
              greatest((in_second + 1) / (in_first + 1), 0.6), 1) AS rise,
           least((soon_after + 1) / (4 * rise - 2) / (in_doubt + 1), 0.99) AS after
    FROM counted
),
weighed AS (
    SELECT near_repairs.*,
           (1 - after) * greatest(0, if(
               is_repair_rougher, repair_to - fault_from, repair_middle - fault_from
           ) + 1) AS weight_before,
           after * greatest(0, if(
               is_repair_rougher, fault_from - repair_from, fault_to - next_life_from + 1
           )) AS weight_after
    FROM near_repairs, share
    WHERE is_overlapping
),
drawn AS (
    SELECT *,
           CASE
               WHEN weight_before = 0 OR weight_after = 0 THEN weight_after = 0
               -- The counter is reset at the repair, so two readings tell the order.
               WHEN fault_km > 0 AND repair_km > 0 AND NOT is_merged THEN fault_km > repair_km / 2
               ELSE fixed_uniform(car_number, (fault_on, repair_on))
                    * (weight_before + weight_after) < weight_before
           END AS is_before
    FROM weighed
    WHERE weight_before + weight_after > 0
),
-- The rougher of the two dates gives way. A record gives way once, to the first that it meets.
narrowed AS (
    SELECT car_number, if(is_repair_rougher, repair_on, fault_on) AS recorded_on,
           is_repair_rougher OR is_merged AS is_planned, is_merged,
           CASE
               WHEN is_repair_rougher THEN if(is_before, least(fault_to, repair_to), NULL)
               ELSE if(is_before, NULL, next_life_from)
           END AS not_before,
           CASE
               WHEN is_repair_rougher THEN if(is_before, NULL, fault_from - 1)
               ELSE if(is_before, repair_middle, NULL)
           END AS not_after
    FROM drawn
    QUALIFY row_number() OVER (
        PARTITION BY car_number, recorded_on, is_planned ORDER BY fault_on, repair_on
    ) = 1
),
changed AS (
    SELECT *, greatest(earliest_on, not_before) AS new_earliest,
           least(latest_on, not_after) AS new_latest, is_planned AND NOT is_merged AS is_repair
    FROM rough_in_service
    JOIN narrowed USING (car_number, recorded_on, is_planned)
),
parted AS (
    SELECT * REPLACE (
        new_earliest AS earliest_on,
        new_latest AS latest_on,
        if(is_repair, middle_day(new_earliest, new_latest),
           some_day(new_earliest, new_latest, car_number, recorded_on)) AS occurred_on,
        is_repair AS is_planned,
        if(is_merged, NULL, mileage_km) AS mileage_km
    )
    FROM changed
    UNION ALL BY NAME
    -- What is left of a merged record is the repair, without the fault's codes.
    SELECT * EXCLUDE (fault_code, fault_code_2, fault_code_3, more_codes)
    FROM changed
    WHERE is_merged
)
SELECT * EXCLUDE (is_merged, not_before, not_after, new_earliest, new_latest, is_repair)
FROM parted
