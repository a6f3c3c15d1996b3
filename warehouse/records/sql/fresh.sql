-- Grain: one row per record of the file that is no repeat, numbered without gaps.
SELECT * REPLACE (row_number() OVER (ORDER BY position) - 1 AS position)
FROM arrivals
ANTI JOIN (SELECT position FROM matches WHERE is_repeat) USING (position)
