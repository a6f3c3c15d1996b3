-- Grain: one row per new version. Where it has a rival, settling decides between them.
INSERT INTO {versions} BY NAME
SELECT * EXCLUDE (position, row_count),
       $last_id + 1 + position AS version_id, $load_id AS load_id, true AS is_current
FROM fresh
