-- Grain: one row per reading of the mileage files, up to `as_of`.
SELECT car_row, day_number(read_on) AS day, mileage_km AS km
FROM mileage AS m
-- A snapshot from the month of a roughly dated repair may lie on either side of the reset.
ANTI JOIN (FROM dated_records WHERE occurred_precision <> 'day' AND is_planned) AS r
    ON r.car_number = m.car_number AND r.earliest_on < r.latest_on
    AND m.read_on BETWEEN r.earliest_on AND r.latest_on
JOIN car_rows USING (car_number)
WHERE read_on <= $as_of
