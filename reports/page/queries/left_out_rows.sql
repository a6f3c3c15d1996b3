-- Grain: one row per input and reason why rows do not count, with the first such row.
WITH left_out AS (
    SELECT 'quarantine' AS view, input, rule, load_id, file, row_number FROM quarantine
    UNION ALL
    SELECT 'unmatched', input, rule, load_id, file, row_number FROM unmatched
)
SELECT view, input, rule, count(*) AS count,
       arg_min({file: file, row: row_number}, (load_id, row_number)) AS example
FROM left_out
GROUP BY view, input, rule
ORDER BY view, count DESC, input, rule
