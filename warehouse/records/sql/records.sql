-- Grain: one row per record of the file.
SELECT *, 1 AS row_count, 1 AS distinct_rows
FROM incoming
ANTI JOIN crowded ON key_hash = hash(car_number, {part})
UNION ALL BY NAME
FROM merged
