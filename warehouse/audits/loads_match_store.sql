-- Offending rows: loads that hold other numbers of records or bad rows than they counted.
WITH part AS (
    SELECT load_id, count(*) AS records, 0 AS bad_rows FROM store.car_versions GROUP BY load_id
    UNION ALL
    SELECT load_id, count(*), 0 FROM store.fault_versions GROUP BY load_id
    UNION ALL
    SELECT load_id, count(*), 0 FROM store.mileage_versions GROUP BY load_id
    UNION ALL
    SELECT load_id, last_version - first_version + 1, 0 FROM store.repeats
    UNION ALL
    SELECT load_id, 0, count(*) FROM store.quarantine GROUP BY load_id
),
held AS (
    SELECT load_id, sum(records) AS records, sum(bad_rows) AS bad_rows FROM part GROUP BY load_id
)
SELECT load_id, l.file, l.records, held.records AS records_held,
       l.rows_quarantined, held.bad_rows AS bad_rows_held
FROM (FROM store.loads WHERE status = 'loaded') AS l
FULL JOIN held USING (load_id)
WHERE coalesce(l.records, 0) <> coalesce(held.records, 0)
   OR coalesce(l.rows_quarantined, 0) <> coalesce(held.bad_rows, 0)
