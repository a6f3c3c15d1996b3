-- Grain: one row per record with a studied code on a watched car. `car` is its row in `fleet`.
WITH studied AS (
    SELECT unnest(codes) AS code FROM studies WHERE study = $study
),
record AS (
    SELECT car_number, occurred_on
    FROM faults
    WHERE fault_code IN (FROM studied) OR fault_code_2 IN (FROM studied)
       OR fault_code_3 IN (FROM studied)
       OR more_codes IS NOT NULL AND list_has_any(more_codes, (SELECT list(code) FROM studied))
)
SELECT fleet.rowid AS car, occurred_on - built_on AS age_days
FROM record
JOIN fleet USING (car_number)
WHERE occurred_on BETWEEN first_day AND last_day
