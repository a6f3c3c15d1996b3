-- Grain: one row per hash of a record with several rows in the file. A collision does no harm.
SELECT hash(car_number, {part}) AS key_hash
FROM incoming
GROUP BY key_hash
HAVING count(*) > 1
