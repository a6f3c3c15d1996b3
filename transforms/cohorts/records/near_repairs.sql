-- Grain: one row per fault and planned repair of one car, either of them roughly dated, where the
-- fault may lie on both sides of the repair, or else lies in the two months or years after it.
WITH record AS NOT MATERIALIZED (
    SELECT *, ({first_failure}) IS NOT NULL AS is_failure
    FROM (
        FROM rough_in_service
        UNION ALL BY NAME
        FROM exact_records SEMI JOIN rough_records USING (car_number)
    )
    WHERE earliest_on <= {as_of}
),
repair AS (
    SELECT car_number, recorded_on, occurred_on, earliest_on, latest_on, occurred_precision,
           mileage_km, greatest(released_on, occurred_on + 1) AS next_life_from
    FROM record
    WHERE is_planned
),
pair AS (
    SELECT car_number, f.recorded_on AS fault_on, r.recorded_on AS repair_on,
           f.is_planned AS is_merged, f.is_failure,
           greatest(f.occurred_precision, r.occurred_precision) AS precision,
           last_day_of(last_day_of(r.occurred_on, precision) + 1, precision) AS next_ends_on,
           last_day_of(next_ends_on + 1, precision) AS second_ends_on,
           f.earliest_on < greatest(r.latest_on + 1, r.next_life_from) AS is_overlapping,
           f.earliest_on AS fault_from, f.latest_on AS fault_to, f.mileage_km AS fault_km,
           r.earliest_on AS repair_from, r.latest_on AS repair_to, r.mileage_km AS repair_km,
           r.occurred_on AS repair_middle, r.next_life_from,
           r.occurred_precision > f.occurred_precision AS is_repair_rougher
    FROM record AS f
    JOIN repair AS r USING (car_number)
    -- The store has one record for a car and a date, so it merges a month's fault and repair.
    WHERE (NOT f.is_planned OR (f.is_failure AND f.recorded_on = r.recorded_on))
      AND (f.earliest_on < f.latest_on OR r.earliest_on < r.latest_on)
      AND f.latest_on >= r.earliest_on
)
FROM pair
WHERE fault_from <= second_ends_on
