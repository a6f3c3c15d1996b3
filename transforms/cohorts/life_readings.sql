-- Grain: one row per life, with the mileage read between its origin and the next planned repair.
-- A reading after a failure still tells how far the car had run by then.
WITH reading AS (
    -- On a fault record, 0 stands for an empty cell.
    SELECT car_number, occurred_on AS read_on, mileage_km, true AS is_on_record
    FROM faults
    WHERE mileage_km > 0
    UNION ALL
    SELECT car_number, read_on, mileage_km, false
    FROM mileage
),
daily_reading AS (
    SELECT car_number, life.counts_from, greatest(r.read_on - life.origin_on, 0.5)::DOUBLE AS day,
           arg_max(r.mileage_km, r.is_on_record) AS km
    FROM reading AS r
    JOIN calendar_lives AS life USING (car_number)
    WHERE r.read_on BETWEEN life.counts_from AND least(life.repair_on, $as_of)
      -- The counter is reset at a repair, and a snapshot of that day may lie on either side.
      AND (r.is_on_record OR r.read_on > life.origin_on)
      AND (r.mileage_km > 0 OR r.read_on IS DISTINCT FROM life.repair_on)
    GROUP BY ALL
),
series AS (
    SELECT car_number, counts_from, list(day ORDER BY day) AS days, list(km ORDER BY day) AS kms
    FROM daily_reading
    GROUP BY ALL
)
SELECT life.*,
       list_prepend(0, days) AS days,
       list_prepend(0, kms) AS kms,
       kms[-1] / days[-1] AS own_km_per_day
FROM calendar_lives AS life
LEFT JOIN series USING (car_number, counts_from)
