-- Grain: one row per record that a version left or joined.
SELECT DISTINCT unnest([old_number, new_number]) AS car_number, {part}
FROM moved
