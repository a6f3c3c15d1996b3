-- Grain: one row per moved version.
UPDATE {versions} AS v
SET car_number = moved.new_number, recorded_number = moved.recorded_number
FROM moved
WHERE moved.version_id = v.version_id
