-- Grain: one row per published run. A backfill leaves the current views as they were.
SELECT *, run_id = (SELECT max(run_id) FROM meta.runs WHERE kind <> 'backfill') AS is_current
FROM meta.runs
ORDER BY run_id
