-- Grain: one row per file that the run $run_id loaded.
SELECT file, rows_read, rows_accepted, rows_duplicate, rows_quarantined
FROM loads
WHERE run_id = $run_id
ORDER BY load_id
