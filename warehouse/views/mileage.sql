-- Grain: one row per car and day with a reading.
SELECT car_number, read_on, mileage_km, load_id
FROM store.mileage_versions
WHERE is_current
