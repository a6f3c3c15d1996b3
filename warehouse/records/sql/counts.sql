-- Grain: one row. Accepted and duplicate rows are each counted, neither by subtraction from read.
WITH outcome AS (
    SELECT distinct_rows AS accepted, row_count - distinct_rows AS duplicate FROM fresh
    UNION ALL
    SELECT 0, row_count FROM matches WHERE is_repeat
)
SELECT coalesce(sum(accepted), 0) AS rows_accepted,
       coalesce(sum(duplicate), 0) AS rows_duplicate,
       count(*) AS records
FROM outcome
