-- Grain: one row per version of an unsettled record.
SELECT version_id, load_id, stamped_at, is_current, car_number, {part}
FROM {versions}
SEMI JOIN unsettled USING (car_number, {part})
