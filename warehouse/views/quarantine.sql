-- Grain: one row per bad row of a load.
SELECT load_id, l.input, l.file, q.sheet, q.row_number, q.rule, q.reason, q.raw
FROM store.quarantine AS q
JOIN store.loads AS l USING (load_id)
