-- Grain: one row per unbroken range of repeated versions with the same sheet and stamp.
INSERT INTO store.repeats
WITH ranged AS (
    SELECT version_id, sheet, stamped_at, row_number - version_id AS row_offset,
           version_id - row_number() OVER (PARTITION BY sheet, stamped_at ORDER BY version_id)
               AS island
    FROM matches
    WHERE is_repeat
)
SELECT $load_id, min(version_id), max(version_id), sheet,
       CASE WHEN min(row_offset) = max(row_offset) THEN min(row_offset) END, stamped_at
FROM ranged
GROUP BY sheet, stamped_at, island
