-- Grain: one row, for the run that the views show; none before the first run.
WITH loaded AS (
    SELECT coalesce(sum(rows_read), 0) AS rows_read,
           coalesce(sum(rows_quarantined), 0) AS rows_quarantined,
           count(*) AS files
    FROM loads
    WHERE status = 'loaded'
)
SELECT r.run_id, r.as_of, r.observed_from, r.started_at, r.version,
       json_extract_string(r.settings, '$.report.title') AS title,
       coalesce(len(r.overruled), 0) AS overruled,
       (SELECT count(*) FROM cars) AS cars,
       (SELECT count(*) FROM loads WHERE status = 'unreadable') AS unreadable_files,
       (SELECT count(*) FROM loads WHERE status = 'loaded' AND run_id = r.run_id) AS new_files,
       (SELECT sum(rows_accepted) FROM loads WHERE status = 'loaded' AND run_id = r.run_id)
           AS new_rows,
       loaded.*
FROM runs AS r, loaded
WHERE r.is_current
