-- Offending rows: events that have not exactly one current version.
-- Only those that the latest load of faults or any correction touched: grouping all takes seconds.
WITH latest AS (
    SELECT max(load_id) AS load_id
    FROM store.loads
    WHERE input = 'faults' AND status = 'loaded'
    HAVING count(*) > 1
),
touched AS (
    SELECT car_number, occurred_on
    FROM store.fault_versions
    WHERE NOT is_current OR load_id = (FROM latest)
)
SELECT car_number, occurred_on, count(*) FILTER (is_current) AS current_versions
FROM store.fault_versions
SEMI JOIN touched USING (car_number, occurred_on)
GROUP BY car_number, occurred_on
HAVING current_versions <> 1
